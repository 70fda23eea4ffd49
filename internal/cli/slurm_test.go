//go:build unix

package cli_test

import (
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
)

const slurmConfiguration = `ClusterName=test
SlurmctldHost=%[1]s(127.0.0.1)
SlurmctldPort=%[2]d
SlurmdPort=%[3]d
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=%[4]s
SlurmdUser=%[4]s
AuthInfo=socket=%[5]s/munge,cred_expire=5
StateSaveLocation=%[5]s
SlurmdSpoolDir=%[5]s/spool
SlurmctldPidFile=%[5]s/slurmctld.pid
SlurmdPidFile=%[5]s/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
NodeName=node NodeHostname=%[1]s NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=node Default=YES State=UP
`

func freePort(t *testing.T) int {
	listener := testenv.Must(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))
	defer func() { testenv.Must(0, listener.Close()) }()
	return listener.Addr().(*net.TCPAddr).Port
}

// startSlurm runs a cluster of one node on loopback, and returns the way to run a program in a folder with it.
func startSlurm(t *testing.T, dir string) func(program string, arguments ...string) *exec.Cmd {
	t.Setenv("PATH", os.Getenv("PATH")+":/usr/sbin")
	for _, program := range []string{"munged", "slurmctld", "slurmd", "sbatch"} {
		testenv.Command(t, program)
	}
	// A socket's path must be short.
	state := testenv.Must(os.MkdirTemp("", "slurm"))
	t.Cleanup(func() { testenv.Must(0, os.RemoveAll(state)) })
	host, _, _ := strings.Cut(testenv.Must(os.Hostname()), ".")
	configuration := fmt.Sprintf(slurmConfiguration, host, freePort(t), freePort(t), testenv.Must(user.Current()).Username, state)
	testenv.Must(0, os.WriteFile(state+"/slurm.conf", []byte(configuration), 0o600))
	testenv.Must(0, os.WriteFile(state+"/key", []byte(rand.Text()+rand.Text()), 0o600))
	t.Setenv("SLURM_CONF", state+"/slurm.conf")
	run := func(program string, arguments ...string) *exec.Cmd {
		command := exec.CommandContext(t.Context(), program, arguments...)
		command.Dir = dir
		return command
	}
	serve := func(program string, arguments ...string) {
		var log strings.Builder
		daemon := run(program, arguments...)
		daemon.Stderr, daemon.Cancel = &log, func() error { return daemon.Process.Signal(syscall.SIGTERM) }
		testenv.Must(0, daemon.Start())
		t.Cleanup(func() {
			if err := daemon.Wait(); t.Failed() {
				t.Logf("%s ended with %v:\n%s", program, err, &log)
			}
		})
	}
	serve("munged", "--foreground", "--force", "--socket="+state+"/munge", "--key-file="+state+"/key", "--pid-file="+state+"/munge.pid", "--seed-file="+state+"/seed")
	await(t, "munge", exists(state, "munge"))
	serve("slurmctld", "-D")
	serve("slurmd", "-D", "-N", "node")
	await(t, "an idle node", func() bool {
		output, _ := run("sinfo", "--noheader", "--format=%T").Output() // It fails until the controller is up.
		return string(output) == "idle\n"
	})
	return run
}

func TestSlurmArraysGiveTheResultOfOneMachine(t *testing.T) {
	testenv.SkipUnlessThorough(t)
	dir, submit := t.TempDir(), testenv.Must(filepath.Abs("../../examples/slurm/submit.sh"))
	run := startSlurm(t, dir)
	chains := strings.Fields("builtin:djia --model logsv --from 1990 --to 1999 --draws 6000")
	many := []string{"--model", "logsv", "--draws", "100", "--no-report"}
	for i, name := range []string{"a b.csv", "$(c).csv", "d.csv"} {
		simulated := succeed(t, bayes(t, dir, "simulate", "--model", "logsv", "--params", "mu=0,phi=0.9,sigma=0.3", "--days", "100", "--seed", fmt.Sprint(i)))
		testenv.Must(0, os.WriteFile(filepath.Join(dir, name), []byte(simulated), 0o600))
		many = append(many, name)
	}

	array := strings.Fields(succeed(t, run("bash", append([]string{submit, "chains", "2", "chains"}, chains...)...)))[0]
	await(t, "the first task", exists(dir, "chains", "chain-1", "run.json"))
	if job := succeed(t, run("scontrol", "show", "job", array+"_1")); !strings.Contains(job, "CPUs/Task=2") {
		t.Errorf("the task does not have the node's two cores:\n%s", job)
	}
	// This is the notice of the time limit, which at a minute or more is too long to wait for.
	succeed(t, run("scancel", "--batch", "--signal=USR1", array+"_1"))
	succeed(t, run("bash", append([]string{submit, "series", "2", "series"}, many...)...))
	succeed(t, bayes(t, dir, slices.Concat([]string{"sample", "--chains", "2", "--out", "whole", "--no-report"}, chains)...))
	succeed(t, bayes(t, dir, append([]string{"batch", "--out", "all"}, many...)...))
	await(t, "an empty queue", func() bool { return succeed(t, run("squeue", "--noheader")) == "" })

	if log := string(testenv.Must(os.ReadFile(filepath.Join(dir, "chains", "logs", "task-1.log")))); strings.Count(log, "Threads: 2") != 2 || !strings.Contains(log, "back to the queue") {
		t.Errorf("the first task did not save and start again, on two threads:\n%s", log)
	}
	for _, pair := range [][2]string{{"whole/chain-1.csv", "chains/merged/chain-1.csv"}, {"whole/chain-2.csv", "chains/merged/chain-2.csv"}, {"all/summary.csv", "series/summary.csv"}} {
		sameFiles(t, filepath.Join(dir, pair[0]), filepath.Join(dir, pair[1]))
	}
}
