package promised

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"tollgate.example/tollgate/tests/harness"
)

// The services are left out: each takes an internal type, so no other module can run one.
func TestGoExports(t *testing.T) {
	var offered []string
	err := fs.WalkDir(os.DirFS(harness.Root()), "pkg", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") || strings.Contains(name, "/internal/") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(harness.Root(), name), nil, parser.SkipObjectResolution)
		if err == nil && ast.FileExports(file) {
			for _, line := range exports(file) {
				offered = append(offered, path.Dir(name)+" "+line)
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	keep(t, "exports", offered)
}

func exports(file *ast.File) (lines []string) {
	for _, declaration := range file.Decls {
		switch d := declaration.(type) {
		case *ast.FuncDecl:
			if receiver := typesOf(d.Recv); d.Recv == nil {
				lines = append(lines, d.Name.Name+signature(d.Type))
			} else if ast.IsExported(strings.TrimPrefix(receiver, "*")) {
				lines = append(lines, strings.TrimPrefix(receiver, "*")+"."+d.Name.Name+signature(d.Type))
			}
		case *ast.GenDecl:
			for _, spec := range d.Specs {
				switch s := spec.(type) {
				case *ast.ValueSpec:
					for _, name := range s.Names {
						lines = append(lines, name.Name+" "+d.Tok.String())
					}
				case *ast.TypeSpec:
					lines = append(lines, members(s)...)
				}
			}
		}
	}
	return lines
}

func members(s *ast.TypeSpec) []string {
	structure, ok := s.Type.(*ast.StructType)
	if !ok {
		return []string{s.Name.Name + " " + types.ExprString(s.Type)}
	}
	lines := []string{s.Name.Name + " struct"}
	for _, field := range structure.Fields.List {
		if len(field.Names) == 0 {
			lines = append(lines, s.Name.Name+" embeds "+types.ExprString(field.Type))
		}
		for _, name := range field.Names {
			lines = append(lines, s.Name.Name+"."+name.Name+" "+types.ExprString(field.Type))
		}
	}
	return lines
}

// signature leaves out the names of parameters, which are free to change.
func signature(f *ast.FuncType) string {
	return strings.TrimSpace("(" + typesOf(f.Params) + ") " + typesOf(f.Results))
}

func typesOf(fields *ast.FieldList) string {
	if fields == nil {
		return ""
	}
	var all []string
	for _, field := range fields.List {
		for range max(len(field.Names), 1) {
			all = append(all, types.ExprString(field.Type))
		}
	}
	return strings.Join(all, ", ")
}
