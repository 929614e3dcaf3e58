package promised

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"

	"tollgate.example/tollgate/tests/harness"
)

var promise = flag.Bool("promise", false, "add what is newly offered to the lists")

// keep fails on a promise that is broken, and on an offer that nobody has chosen to promise.
func keep(t *testing.T, list string, offered []string) {
	t.Helper()
	path := filepath.Join("testdata", list+".txt")
	promised := strings.FieldsFunc(harness.Read(t, path), func(r rune) bool { return r == '\n' })
	for _, line := range promised {
		if !slices.Contains(offered, line) {
			t.Errorf("this was released, and is gone or changed: %s", line)
		}
	}
	for _, line := range offered {
		if !slices.Contains(promised, line) && !*promise {
			t.Errorf("this is new; to offer it for ever, run 'go test ./tests/promised -promise': %s", line)
		}
	}
	if *promise {
		all := slices.Compact(slices.Sorted(slices.Values(append(promised, offered...))))
		if err := os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

func TestCommandsAndFlags(t *testing.T) {
	subcommand, option := regexp.MustCompile(`(?m)^  ([a-z-]+) `), regexp.MustCompile(`(?m)^  (?:-\w,|   ) (--[a-z0-9-]+)`)
	var offered []string
	var visit func(command ...string)
	visit = func(command ...string) {
		help, name := harness.Run(t, 0, append(slices.Clone(command[1:]), "--help")...).Stdout, strings.Join(command, " ")
		offered = append(offered, name)
		for _, match := range option.FindAllStringSubmatch(help, -1) {
			if match[1] != "--help" {
				offered = append(offered, name+" "+match[1])
			}
		}
		_, listed, _ := strings.Cut(help, "Available Commands:")
		listed, _, _ = strings.Cut(listed, "\n\n")
		for _, match := range subcommand.FindAllStringSubmatch(listed, -1) {
			if match[1] != "help" && match[1] != "completion" {
				visit(append(slices.Clone(command), match[1])...)
			}
		}
	}
	visit("tollgate")
	keep(t, "commands", offered)
}

func TestMessageFields(t *testing.T) {
	var offered []string
	protoregistry.GlobalFiles.RangeFilesByPackage("tollgate.v1", func(file protoreflect.FileDescriptor) bool {
		for i := range file.Messages().Len() {
			fields := file.Messages().Get(i).Fields()
			for j := range fields.Len() {
				f := fields.Get(j)
				offered = append(offered, fmt.Sprintf("%s = %d, %s %s", f.FullName(), f.Number(), f.Cardinality(), f.Kind()))
			}
		}
		return true
	})
	keep(t, "messages", offered)
}

func TestViewsRoutesAndFiles(t *testing.T) {
	s := harness.Serve(t, harness.Case("first-bill", "carrier"))
	s.Post(t, harness.Read(t, harness.Case("first-bill", "calls.csv")))

	var files []string
	for _, path := range csvFiles(t, s.Draft(t, 0, "2024-03")) {
		header, _, _ := strings.Cut(strings.TrimPrefix(harness.Read(t, path), "\ufeff"), "\n")
		for column := range strings.SplitSeq(strings.TrimSpace(header), ",") {
			files = append(files, filepath.Base(path)+" "+column)
		}
	}
	keep(t, "files", files)

	var views []string
	const columns = "SELECT concat(table, '.', name, ' ', type) AS line FROM system.columns WHERE database = currentDatabase()"
	for _, row := range harness.Rows(t, harness.Run(t, 0, "sql", "--data", s.Data, "--format", "csv", columns).Stdout) {
		views = append(views, row["line"])
	}
	keep(t, "views", views)

	var api struct{ Paths map[string]any }
	if _, body := s.Get(t, "/v1/openapi.json"); json.Unmarshal([]byte(body), &api) != nil {
		t.Fatalf("the OpenAPI document is %.200s", body)
	}
	keep(t, "routes", slices.Collect(maps.Keys(api.Paths)))
}

func csvFiles(t *testing.T, dir string) (paths []string) {
	for _, pattern := range []string{"*.csv", "*/*.csv"} {
		found, err := filepath.Glob(filepath.Join(dir, pattern))
		if err != nil {
			t.Fatal(err)
		}
		paths = append(paths, found...)
	}
	return paths
}
