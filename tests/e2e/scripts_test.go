package e2e

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"tollgate.example/tollgate/tests/harness"
)

// TestScripts runs each scenario in testdata/scripts. Its README lists the commands that a script may use.
func TestScripts(t *testing.T) {
	binary := harness.Binary(t)
	engine := strings.TrimSpace(harness.Run(t, 0, "engine").Stdout)
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join(harness.Root(), "tests", "testdata", "scripts"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", filepath.Dir(binary)+string(os.PathListSeparator)+env.Getenv("PATH"))
			env.Setenv("TOLLGATE_ENGINE", engine)
			env.Setenv("ROOT", harness.Root())
			env.Setenv("CASES", harness.Case(""))
			env.Values[testKey{}] = t
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"tollgate": scriptTollgate, "serve": scriptServe, "copy": scriptCopy,
			"append": scriptAppend, "replace": scriptReplace, "same-charges": scriptSameCharges,
		},
	})
}

type testKey struct{}

func needArgs(ts *testscript.TestScript, negated bool, args []string, count int) {
	if negated || len(args) != count {
		ts.Fatalf("this takes %d arguments, and no !", count)
	}
}

// scriptTollgate wants an exact exit status, since 1 and 3 mean such different things.
func scriptTollgate(ts *testscript.TestScript, negated bool, args []string) {
	if negated {
		ts.Fatalf("give the exit status, as in: tollgate =3 bill")
	}
	want, got := "=0", 0
	if len(args) > 0 && strings.HasPrefix(args[0], "=") {
		want, args = args[0], args[1:]
	}
	err := ts.Exec("tollgate", args...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if want != fmt.Sprint("=", got) {
		ts.Fatalf("exit status %d, want %s", got, want[1:])
	}
}

// scriptServe runs a serve in the script's folder until the script ends.
func scriptServe(ts *testscript.TestScript, _ bool, args []string) {
	t := inScript(ts)
	cmd := exec.Command(harness.Binary(t), append([]string{"serve", "--listen", "127.0.0.1:0"}, args...)...)
	cmd.Dir = ts.MkAbs(".")
	cmd.Env = append(os.Environ(), "TOLLGATE_CONFIG="+ts.Getenv("TOLLGATE_CONFIG"), "TOLLGATE_DATA="+ts.Getenv("TOLLGATE_DATA"))
	process := harness.Start(t, cmd)
	ts.Setenv("URL", process.Serving(t))
}

// A scriptTest lets the harness fail, and clean up after, one script and not them all.
type scriptTest struct {
	testing.TB
	ts *testscript.TestScript
}

func (s scriptTest) Cleanup(f func())                  { s.ts.Defer(f) }
func (s scriptTest) Fatal(args ...any)                 { s.ts.Fatalf("%s", fmt.Sprint(args...)) }
func (s scriptTest) Fatalf(format string, args ...any) { s.ts.Fatalf(format, args...) }
func (s scriptTest) Errorf(format string, args ...any) { s.ts.Fatalf(format, args...) }

func inScript(ts *testscript.TestScript) testing.TB {
	return scriptTest{ts.Value(testKey{}).(*testing.T), ts}
}

func scriptCopy(ts *testscript.TestScript, negated bool, args []string) {
	needArgs(ts, negated, args, 2)
	ts.Check(os.CopyFS(ts.MkAbs(args[1]), os.DirFS(ts.MkAbs(args[0]))))
}

func scriptAppend(ts *testscript.TestScript, negated bool, args []string) {
	needArgs(ts, negated, args, 2)
	file, err := os.OpenFile(ts.MkAbs(args[0]), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644)
	ts.Check(err)
	_, err = fmt.Fprintln(file, args[1])
	ts.Check(errors.Join(err, file.Close()))
}

func scriptReplace(ts *testscript.TestScript, negated bool, args []string) {
	needArgs(ts, negated, args, 3)
	harness.Edit(inScript(ts), "", ts.MkAbs(args[0]), args[1], args[2])
}

func scriptSameCharges(ts *testscript.TestScript, negated bool, args []string) {
	needArgs(ts, false, args, 2)
	differences := harness.Differences(inScript(ts), ts.MkAbs(args[0]), ts.MkAbs(args[1]))
	if negated != (len(differences) > 0) {
		ts.Fatalf("%d rows differ:\n%s", len(differences), strings.Join(differences[:min(len(differences), 20)], "\n"))
	}
}
