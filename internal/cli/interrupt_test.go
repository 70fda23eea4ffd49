//go:build unix

package cli_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/jumpvol/jumpvol/internal/testenv"
)

// A longJob lasts a few checkpoints on one thread.
type longJob struct {
	arguments []string
	result    string
}

var longJobs = []longJob{
	{strings.Fields("sample builtin:djia --model logsv --from 1990 --to 1999 --chains 2 --draws 2500 --threads 1 --no-report"), "chain-2.csv"},
	{strings.Fields("learn builtin:djia --model logsvj --fix beta_v=0.95,sigma_v=0.2,mu_z=-2 --method storvik --from 1990 --to 1992 --threads 1 --no-report"), "track.csv"},
}

func (j longJob) into(run string) []string {
	return append(slices.Clone(j.arguments), "--resume", "--out", run)
}

func sameFiles(t *testing.T, first, second string) {
	t.Helper()
	if !bytes.Equal(testenv.Must(os.ReadFile(first)), testenv.Must(os.ReadFile(second))) {
		t.Errorf("%s differs from %s", first, second)
	}
}

func await(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !happened(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

func exists(path ...string) func() bool {
	return func() bool { _, err := os.Stat(filepath.Join(path...)); return err == nil }
}

func TestResumingAfterSignalsGivesTheUnbrokenRun(t *testing.T) {
	testenv.SkipUnlessThorough(t)
	for _, job := range longJobs {
		t.Run(job.arguments[0], func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			want := succeed(t, bayes(t, dir, job.into("whole")...))
			for _, c := range []struct {
				signal syscall.Signal
				after  string
				code   int
			}{{syscall.SIGINT, "run.json", 130}, {syscall.SIGKILL, "checkpoint.bin", -1}, {syscall.SIGTERM, "returns.csv", 130}} {
				_ = os.Remove(filepath.Join(dir, "broken", ".lock")) // Its return shows that the new process is at work.
				command := bayes(t, dir, job.into("broken")...)
				testenv.Must(0, command.Start())
				await(t, "the lock", exists(dir, "broken", ".lock"))
				await(t, c.after, exists(dir, "broken", c.after))
				if c.signal == syscall.SIGINT {
					testenv.Must(0, command.Process.Signal(syscall.SIGSTOP))
					if output, err := bayes(t, dir, job.into("broken")...).CombinedOutput(); err == nil || !bytes.Contains(output, []byte("another process")) {
						t.Errorf("a second writer got %v: %s", err, output)
					}
					testenv.Must(0, command.Process.Signal(syscall.SIGCONT))
				}
				testenv.Must(0, command.Process.Signal(c.signal))
				// A fast machine may finish before a late signal.
				if err := command.Wait(); command.ProcessState.ExitCode() != c.code && (err != nil || c.signal == syscall.SIGINT) {
					t.Errorf("after %v: got %v, want exit code %d", c.signal, err, c.code)
				}
			}
			if got := succeed(t, bayes(t, dir, job.into("broken")...)); got != want {
				t.Errorf("got\n%s\nwant\n%s", got, want)
			}
			sameFiles(t, filepath.Join(dir, "whole", job.result), filepath.Join(dir, "broken", job.result))
		})
	}
}

// The disk is a small file system in a namespace of its own. Where the system
// allows none, a limit on the size of files makes the same writes fail.
func TestResumingAfterAFullDiskGivesTheUnbrokenRun(t *testing.T) {
	const onSmallDisk = `mount -t tmpfs -o size=$0k tmpfs disk && ! bayes "$@" 2>> errors && mount -o remount,size=64m disk && bayes "$@" && cp -r disk/run broken`
	const underLimit = `! (ulimit -f $0; exec bayes "$@" 2>> errors) && bayes "$@" && cp -r disk/run broken`
	shell := []string{"unshare", "-rm", "bash", "-c", onSmallDisk}
	if exec.CommandContext(t.Context(), "unshare", "-rm", "mount", "-t", "tmpfs", "tmpfs", t.TempDir()).Run() != nil {
		shell = []string{testenv.Command(t, "bash"), "-c", underLimit}
	}
	for _, job := range []longJob{
		{strings.Fields("sample builtin:djia --model logsv --from 1990 --to 1990 --draws 300 --no-report"), "chain-4.csv"},
		{strings.Fields("learn builtin:djia --model logsvj --fix beta_v=0.95,sigma_v=0.2,mu_z=-2 --method storvik --particles 200 --from 1990 --to 1990-03 --no-report"), "track.csv"},
	} {
		for _, kilobytes := range []string{"4", "100"} {
			dir := t.TempDir()
			want := succeed(t, bayes(t, dir, job.into("whole")...))
			testenv.Must(0, os.Mkdir(filepath.Join(dir, "disk"), 0o700))
			command := exec.CommandContext(t.Context(), shell[0], slices.Concat(shell[1:], []string{kilobytes}, job.into("disk/run"))...)
			command.Dir = dir
			if !strings.HasSuffix(succeed(t, command), want) {
				t.Errorf("%v after a full disk printed another result", job.arguments)
			}
			if said := string(testenv.Must(os.ReadFile(filepath.Join(dir, "errors")))); !strings.Contains(said, "make room") {
				t.Errorf("a full disk gave: %s", said)
			}
			sameFiles(t, filepath.Join(dir, "whole", job.result), filepath.Join(dir, "broken", job.result))
		}
	}
}
