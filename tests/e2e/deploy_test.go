package e2e

import (
	"errors"
	"io"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"tollgate.example/tollgate/tests/harness"
)

// Tollgate passes over a variable that it does not know, so a renamed flag would fail in silence.
func TestDeployUsesOnlyRealSettings(t *testing.T) {
	t.Parallel()
	help := harness.Run(t, 0, "serve", "--help").Stdout
	known := map[string]bool{}
	variables, flags := regexp.MustCompile(`TOLLGATE_[A-Z_]+`), regexp.MustCompile(`--[a-z][a-z-]+`)
	for _, flag := range flags.FindAllString(help, -1) {
		known[flag], known["TOLLGATE_"+strings.ToUpper(strings.ReplaceAll(flag[2:], "-", "_"))] = true, true
	}
	for _, variable := range variables.FindAllString(help+harness.Run(t, 0, "engine", "--help").Stdout, -1) {
		known[variable] = true
	}
	for _, name := range []string{
		"deploy/Dockerfile", "deploy/compose/compose.yaml", "deploy/kubernetes/kustomization.yaml", "deploy/kubernetes/tollgate.yaml",
		"deploy/systemd/tollgate.service", "docs/access.md", "docs/deploy.md", "docs/sending.md",
	} {
		text := harness.Read(t, harness.Root(), name)
		used := variables.FindAllString(text, -1)
		for _, command := range regexp.MustCompile(`\bserve\b[^`+"`"+`\n]*`).FindAllString(text, -1) {
			used = append(used, flags.FindAllString(command, -1)...)
		}
		if len(used) == 0 {
			t.Errorf("found no setting in %s", name)
		}
		for _, setting := range used {
			if !known[setting] {
				t.Errorf("%s uses %s, which serve does not have", name, setting)
			}
		}
		for documents := yaml.NewDecoder(strings.NewReader(text)); filepath.Ext(name) == ".yaml"; {
			if err := documents.Decode(new(any)); errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
		}
	}
}
