package schemas_test

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	"tollgate.example/tollgate/pkg/carrier"
)

// The schemas, with the name that a file of each has in a carrier folder.
var schemaFor = map[string]string{"tollgate.yaml": "json/tollgate.schema.json", "tariffs/x.yaml": "json/tariff.schema.json"}

func compile(t *testing.T, name string) *jsonschema.Schema {
	t.Helper()
	schema, err := jsonschema.NewCompiler().Compile(schemaFor[name])
	if err != nil {
		t.Fatal(err)
	}
	return schema
}

// The reader answers an unknown key or word by listing those that it takes, and the schema must have
// just the same.
func TestSchemasNameWhatTheReaderTakes(t *testing.T) {
	const unknown = "no_such_thing"
	for name := range schemaFor {
		taken := func(document any) []string {
			data, _ := json.Marshal(document) // JSON is YAML
			_, err := carrier.Load(fstest.MapFS{name: {Data: data}})
			for line := range strings.Lines(err.Error()) {
				if _, list, found := strings.Cut(line, "use one of "); found && strings.Contains(line, unknown) {
					return slices.Sorted(strings.SplitSeq(strings.TrimSpace(list), ", "))
				}
			}
			return nil
		}
		var walk func(s *jsonschema.Schema, within func(any) any)
		walk = func(s *jsonschema.Schema, within func(any) any) {
			var probe any
			var named []string
			switch {
			case s.Ref != nil:
				walk(s.Ref, within)
			case s.Items2020 != nil:
				walk(s.Items2020, func(v any) any { return within([]any{v}) })
			case s.Enum != nil:
				probe = unknown
				for _, value := range s.Enum.Values {
					word, _ := json.Marshal(value)
					named = append(named, strings.Trim(string(word), `"`))
				}
			case s.Properties != nil:
				probe, named = map[string]any{unknown: 1}, slices.Collect(maps.Keys(s.Properties))
				for key, member := range s.Properties {
					walk(member, func(v any) any { return within(map[string]any{key: v}) })
				}
			}
			if slices.Sort(named); probe != nil && !slices.Equal(taken(within(probe)), named) {
				t.Errorf("%s has %v, and the reader takes %v", s.Location, named, taken(within(probe)))
			}
		}
		walk(compile(t, name), func(v any) any { return v })
	}
}

func TestSchemasPassTheProjectsFiles(t *testing.T) {
	for name, patterns := range map[string][]string{
		"tollgate.yaml":  {"../examples/*/tollgate.yaml", "../tests/testdata/cases/*/carrier/tollgate.yaml"},
		"tariffs/x.yaml": {"../pkg/tariff/builtin/*.yaml", "../examples/*/tariffs/*.yaml", "../tests/testdata/cases/*/carrier/tariffs/*.yaml"},
	} {
		schema := compile(t, name)
		for _, pattern := range patterns {
			files, _ := filepath.Glob(pattern)
			if files == nil {
				t.Errorf("nothing matches %s", pattern)
			}
			for _, file := range files {
				if err := schema.Validate(readYAML(t, file)); err != nil {
					t.Errorf("%s: %v", file, err)
				}
			}
		}
		if schema.Validate(map[string]any{}) == nil {
			t.Errorf("an empty %s passes", name)
		}
	}
}

// readYAML reads a file as an editor does, with dates as text.
func readYAML(t *testing.T, file string) (value any) {
	t.Helper()
	var top yaml.Node
	var untag func(*yaml.Node)
	untag = func(n *yaml.Node) {
		if n.Tag == "!!timestamp" {
			n.Tag = "!!str"
		}
		for _, child := range n.Content {
			untag(child)
		}
	}
	data, err := os.ReadFile(file)
	if err == nil {
		err = yaml.Unmarshal(data, &top)
	}
	if untag(&top); err != nil || top.Decode(&value) != nil {
		t.Fatalf("%s: %v", file, err)
	}
	return value
}
