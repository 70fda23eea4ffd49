package surface

import (
	"flag"
	"fmt"
	"go/ast"
	"go/types"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"golang.org/x/tools/go/packages"

	"github.com/jumpvol/jumpvol/internal/cli"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

var promise = flag.Bool("promise", false, "add what is new to the lists")

// compare fails on a promised line that is gone, and on a new one that is not yet promised.
func compare(t *testing.T, list string, found []string) {
	path := filepath.Join("testdata", list)
	promised := strings.FieldsFunc(string(testenv.Must(os.ReadFile(path))), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range promised {
		if !slices.Contains(found, line) {
			t.Errorf("promised, but gone or changed: %s", line)
		}
	}
	for _, line := range found {
		if !*promise && !slices.Contains(promised, line) {
			t.Errorf("new: %s. To promise it for good, run go test ./internal/release/surface -promise", line)
		}
	}
	if *promise {
		all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(promised, found))))
		testenv.Must(0, os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o666))
	}
}

func TestTheLibraryKeepsItsPromises(t *testing.T) {
	var found []string
	for _, p := range testenv.Must(packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, "../../../...")) {
		if p.Name == "main" || strings.Contains(p.PkgPath, "/internal/") {
			continue
		}
		for _, name := range p.Types.Scope().Names() {
			if object := p.Types.Scope().Lookup(name); object.Exported() {
				found = append(found, describe(object)...)
			}
		}
	}
	compare(t, "library.txt", found)
}

// describe gives a line for an object, and one for each exported field and method.
func describe(object types.Object) []string {
	name := object.Pkg().Name() + "." + object.Name()
	if _, isType := object.(*types.TypeName); !isType {
		return []string{name + " " + typeOf(object)}
	}
	lines, withMethods := []string{name}, object.Type()
	if !types.IsInterface(withMethods) {
		withMethods = types.NewPointer(withMethods)
	}
	var members []types.Object
	for method := range types.NewMethodSet(withMethods).Methods() {
		members = append(members, method.Obj())
	}
	if fields, ok := object.Type().Underlying().(*types.Struct); ok {
		for field := range fields.Fields() {
			members = append(members, field)
		}
	}
	for _, member := range members {
		if member.Exported() {
			lines = append(lines, name+"."+member.Name()+" "+typeOf(member))
		}
	}
	return lines
}

// parameterName matches the names in a signature, which are free to change.
var parameterName = regexp.MustCompile(`(\(|, )\w+ `)

func typeOf(object types.Object) string {
	return parameterName.ReplaceAllString(types.TypeString(object.Type(), (*types.Package).Name), "$1")
}

func TestTheCommandKeepsItsPromises(t *testing.T) {
	var found []string
	root := cli.Commands()
	for _, command := range append(root.Commands(), root) {
		found = append(found, command.CommandPath())
		command.LocalFlags().VisitAll(func(f *pflag.Flag) {
			found = append(found, fmt.Sprintf("%s --%s", command.CommandPath(), f.Name))
			if f.Shorthand != "" {
				found = append(found, fmt.Sprintf("%s -%s", command.CommandPath(), f.Shorthand))
			}
		})
	}
	compare(t, "command.txt", found)
}

// A key is listed under its declaration, so renaming one of those means editing the list.
func TestJSONKeepsItsPromises(t *testing.T) {
	var found []string
	for _, p := range testenv.Must(packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedFiles | packages.NeedSyntax}, "../../../...")) {
		if p.Name == "main" || strings.Contains(p.PkgPath, "/testenv") {
			continue
		}
		for _, file := range p.Syntax {
			var owner string
			for node := range ast.Preorder(file) {
				switch node := node.(type) {
				case *ast.TypeSpec:
					owner = node.Name.Name
				case *ast.FuncDecl:
					owner = node.Name.Name
				case *ast.Field:
					if key := jsonKey(node); key != "" {
						found = append(found, p.Name+"."+owner+" "+key)
					}
				}
			}
		}
	}
	compare(t, "json.txt", found)
}

func jsonKey(field *ast.Field) string {
	if field.Tag == nil {
		return ""
	}
	key, _, _ := strings.Cut(reflect.StructTag(strings.Trim(field.Tag.Value, "`")).Get("json"), ",")
	return strings.TrimPrefix(key, "-")
}
