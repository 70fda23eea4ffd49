package testenv

import (
	"go/ast"
	"go/token"
	"go/types"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

// Every ordering of a NaN is false. So a test that fails when "difference > tolerance"
// passes on a NaN, and one that fails when "!(difference <= tolerance)" does not.
func TestNoComparisonInATestLetsNaNPass(t *testing.T) {
	for _, place := range comparisonsThatPassNaN(t, moduleRoot(t), "./...") {
		t.Errorf("%s: a NaN passes this comparison; use testenv.Near, negate what must hold as in !(x <= limit), or use the built-in max", place)
	}
}

func TestTheSearchFindsTheMarkedComparisons(t *testing.T) {
	var got, want []int
	for _, place := range comparisonsThatPassNaN(t, "testdata/comparisons", ".") {
		got = append(got, place.Line)
	}
	source := string(Must(os.ReadFile("testdata/comparisons/comparisons_test.go")))
	for i, line := range strings.Split(source, "\n") {
		if strings.HasSuffix(line, "// passes NaN") {
			want = append(want, i+1)
		}
	}
	if len(want) == 0 || !slices.Equal(got, want) {
		t.Errorf("found lines %v, want %v", got, want)
	}
}

// comparisonsThatPassNaN searches the test files of the packages that match a pattern.
func comparisonsThatPassNaN(t *testing.T, dir, pattern string) (places []token.Position) {
	t.Helper()
	const mode = packages.NeedSyntax | packages.NeedTypes | packages.NeedTypesInfo
	searched := 0
	for _, pkg := range Must(packages.Load(&packages.Config{Context: t.Context(), Mode: mode, Dir: dir, Tests: true}, pattern)) {
		if len(pkg.Errors) > 0 {
			t.Fatal(pkg.Errors)
		}
		for _, file := range pkg.Syntax {
			if !strings.HasSuffix(pkg.Fset.File(file.Pos()).Name(), "_test.go") {
				continue
			}
			searched++
			s := search{info: pkg.TypesInfo}
			for node := range ast.Preorder(file) {
				s.visit(node)
			}
			for _, position := range s.found {
				places = append(places, pkg.Fset.Position(position))
			}
		}
	}
	if searched == 0 {
		t.Fatalf("there is no test file in %s", dir)
	}
	return places
}

// A search collects the comparisons of one file that let a NaN pass.
type search struct {
	info  *types.Info
	found []token.Pos
}

func (s *search) visit(node ast.Node) {
	switch node := node.(type) {
	case *ast.IfStmt:
		if failsTheTest(node.Body.List) || keepsAnExtreme(node) {
			s.check(node.Cond, true)
		}
		if otherwise, ok := node.Else.(*ast.BlockStmt); ok && failsTheTest(otherwise.List) {
			s.check(node.Cond, false)
		}
	case *ast.CaseClause:
		if failsTheTest(node.Body) {
			for _, condition := range node.List {
				s.check(condition, true)
			}
		}
	}
}

// check notes each ordering of floats that must be true for a fault to be noticed.
// A fault is noticed when the condition has the value noticedWhen.
func (s *search) check(condition ast.Expr, noticedWhen bool) {
	switch e := ast.Unparen(condition).(type) {
	case *ast.UnaryExpr:
		if e.Op == token.NOT {
			s.check(e.X, !noticedWhen)
		}
	case *ast.BinaryExpr:
		switch e.Op {
		case token.LAND, token.LOR:
			s.check(e.X, noticedWhen)
			s.check(e.Y, noticedWhen)
		case token.LSS, token.LEQ, token.GTR, token.GEQ:
			operand, isBasic := s.info.TypeOf(e.X).Underlying().(*types.Basic)
			if noticedWhen && isBasic && operand.Info()&types.IsFloat != 0 {
				s.found = append(s.found, e.OpPos)
			}
		}
	}
}

// failsTheTest reports whether one of the statements is a call such as t.Errorf.
func failsTheTest(statements []ast.Stmt) bool {
	failures := []string{"Error", "Errorf", "Fatal", "Fatalf", "Fail", "FailNow"}
	for _, statement := range statements {
		expression, ok := statement.(*ast.ExprStmt)
		if !ok {
			continue
		}
		call, ok := expression.X.(*ast.CallExpr)
		if !ok {
			continue
		}
		if method, ok := call.Fun.(*ast.SelectorExpr); ok && slices.Contains(failures, method.Sel.Name) {
			return true
		}
	}
	return false
}

// keepsAnExtreme recognises "if x > worst { worst = x }", which forgets a NaN.
func keepsAnExtreme(statement *ast.IfStmt) bool {
	comparison, ok := statement.Cond.(*ast.BinaryExpr)
	if !ok {
		return false
	}
	left, right := types.ExprString(comparison.X), types.ExprString(comparison.Y)
	for _, inner := range statement.Body.List {
		if assignment, ok := inner.(*ast.AssignStmt); ok {
			target, value := types.ExprString(assignment.Lhs[0]), types.ExprString(assignment.Rhs[0])
			if target == left && value == right || target == right && value == left {
				return true
			}
		}
	}
	return false
}
