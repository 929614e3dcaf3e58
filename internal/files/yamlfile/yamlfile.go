// Package yamlfile reads settings from YAML so that every fault has its line, and no number
// passes through a float.
package yamlfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
	"go.yaml.in/yaml/v3"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
)

type document struct {
	file   string
	faults *fault.List
	// asked holds the keys looked up in each mapping; any other is a misspelling.
	asked map[*yaml.Node][]string
}

// A Node is a value in a file, or the place where an absent one would be. A getter that cannot
// read it records a fault and returns the zero value.
type Node struct {
	doc  *document
	node *yaml.Node
	key  string
	line int
}

var syntaxLine = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

// Read hands a file's top to read, then reports every key that read did not ask for.
func Read(data []byte, file string, faults *fault.List, read func(Node)) {
	data, _ = text.ReadAll(bytes.NewReader(data)) // memory cannot fail to be read
	var top yaml.Node
	var err error
	for decoder := yaml.NewDecoder(bytes.NewReader(data)); err == nil; {
		var next yaml.Node
		switch err = decoder.Decode(&next); {
		case err != nil || next.Content[0].Tag == "!!null":
		case top.IsZero():
			top = next
		default:
			faults.Add(fault.Fault{File: file, Line: int64(next.Line), Problem: "starts a second document", Fix: "remove the ---, or give what follows a file of its own"})
		}
	}
	if !errors.Is(err, io.EOF) {
		f := fault.Fault{File: file, Line: 1, Problem: err.Error(), Fix: "mend the YAML: indent with spaces, and quote text that holds a colon"}
		if m := syntaxLine.FindStringSubmatch(f.Problem); m != nil {
			line, _ := strconv.ParseInt(m[1], 10, 64) // absent on the first line
			f.Line, f.Problem = max(line, 1), f.Problem[len(m[0]):]
		}
		faults.Add(f)
		return
	}
	root := Node{doc: &document{file: file, faults: faults, asked: map[*yaml.Node][]string{}}, line: 1}
	if len(top.Content) > 0 {
		root = root.child(top.Content[0], "")
	}
	read(root)
	for mapping, asked := range root.doc.asked {
		seen := map[string]bool{}
		for i := 0; i < len(mapping.Content); i += 2 {
			key := mapping.Content[i]
			name := strings.ToLower(key.Value)
			switch at := root.child(key, key.Value); {
			case seen[name]:
				at.Fault("is given twice", "keep one")
			case !slices.Contains(asked, name):
				at.Fault("is not a setting here", "use one of "+strings.Join(asked, ", "))
			}
			seen[name] = true
		}
	}
}

func (n Node) child(node *yaml.Node, key string) Node {
	line := node.Line
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	if node.Tag == "!!null" {
		node = nil
	}
	return Node{doc: n.doc, node: node, key: key, line: line}
}

// Present reports whether the file gives a value here.
func (n Node) Present() bool { return n.node != nil }

// Line is where the value is, or would be.
func (n Node) Line() int64 { return int64(n.line) }

// Fault records what is wrong with the value.
func (n Node) Fault(problem, fix string) {
	f := fault.Fault{File: n.doc.file, Line: n.Line(), Field: n.key, Problem: problem, Fix: fix}
	if count := len(*n.doc.faults); count == 0 || (*n.doc.faults)[count-1] != f {
		n.doc.faults.Add(f)
	}
}

func (n Node) is(kind yaml.Kind, fix string) bool {
	if n.node != nil && n.node.Kind != kind {
		n.Fault("has the wrong shape", fix)
	}
	return n.node != nil && n.node.Kind == kind
}

// Get returns the value under a lower-case key.
func (n Node) Get(key string) Node {
	if n.is(yaml.MappingNode, "give key: value pairs") {
		if !slices.Contains(n.doc.asked[n.node], key) {
			n.doc.asked[n.node] = append(n.doc.asked[n.node], key)
		}
		for i := 0; i < len(n.node.Content); i += 2 {
			if strings.EqualFold(n.node.Content[i].Value, key) {
				return n.child(n.node.Content[i+1], key)
			}
		}
	}
	return Node{doc: n.doc, key: key, line: n.line}
}

// Need is Get for a key that must be there.
func (n Node) Need(key string) Node {
	value := n.Get(key)
	if !value.Present() || value.node.Kind == yaml.ScalarNode && value.Text() == "" {
		value.Fault("is missing", "add it")
	}
	return value
}

// Entries yields a mapping whose keys are the user's to choose.
func (n Node) Entries() iter.Seq2[string, Node] {
	return func(yield func(string, Node) bool) {
		if !n.is(yaml.MappingNode, "give key: value pairs") {
			return
		}
		seen := map[string]bool{}
		for i := 0; i < len(n.node.Content); i += 2 {
			key := strings.TrimSpace(n.node.Content[i].Value)
			value := n.child(n.node.Content[i+1], key)
			if seen[strings.ToLower(key)] {
				value.Fault("is given twice", "keep one")
			} else if !yield(key, value) {
				return
			}
			seen[strings.ToLower(key)] = true
		}
	}
}

// Items returns the members of a list.
func (n Node) Items() []Node {
	if !n.is(yaml.SequenceNode, "give a list, each item after a dash") {
		return nil
	}
	items := make([]Node, len(n.node.Content))
	for i, item := range n.node.Content {
		items[i] = n.child(item, n.key)
	}
	return items
}

// Text returns a single value as it was written.
func (n Node) Text() string {
	if !n.is(yaml.ScalarNode, "give a single value") {
		return ""
	}
	return strings.TrimSpace(n.node.Value)
}

// Word returns the one of words that n holds, or nothing if it is absent.
func Word[W ~string](n Node, words ...W) W {
	word := W(strings.ToLower(n.Text()))
	if word != "" && !slices.Contains(words, word) {
		list := make([]string, len(words))
		for i, w := range words {
			list[i] = string(w)
		}
		n.Fault(fault.Quote(n.Text())+" is not known", "use one of "+strings.Join(list, ", "))
		return ""
	}
	return word
}

// Bool reads true or false, also as yes or no.
func (n Node) Bool(absent bool) bool {
	word := Word(n, "true", "false", "yes", "no")
	if word == "" {
		return absent
	}
	return word == "true" || word == "yes"
}

// Int reads a whole number from 0 to most.
func (n Node) Int(absent, most int) int {
	if n.Text() == "" {
		return absent
	}
	i, err := strconv.Atoi(n.Text())
	if err != nil || i < 0 || i > most {
		n.Fault(fault.Quote(n.Text())+" is not a whole number in range", fmt.Sprintf("give one from 0 to %d", most))
		return absent
	}
	return i
}

var plainDecimal = regexp.MustCompile(`^(\d{1,12}(\.\d{0,12})?|\.\d{1,12})$`)

// Decimal reads an exact number that is not negative.
func (n Node) Decimal() (d decimal.Decimal, ok bool) { return n.decimal(n.Text()) }

func (n Node) decimal(text string) (decimal.Decimal, bool) {
	if n.Text() == "" {
		return decimal.Zero, false
	}
	if !plainDecimal.MatchString(text) {
		n.Fault(fault.Quote(n.Text())+" is not a plain number", "write it like 0.001574: no sign, exponent or comma, and at most 12 decimals")
		return decimal.Zero, false
	}
	return decimal.RequireFromString(strings.TrimSuffix(text, ".")), true
}

// Percent reads a number from 0 to 100, with or without its sign.
func (n Node) Percent() decimal.NullDecimal {
	percent, ok := n.decimal(strings.TrimSpace(strings.TrimSuffix(n.Text(), "%")))
	if ok && percent.GreaterThan(decimal.NewFromInt(100)) {
		n.Fault(percent.String()+" is not a percentage", "give one from 0 to 100")
		ok = false
	}
	return decimal.NullDecimal{Decimal: percent, Valid: ok}
}

// Date reads a day. An absent one is the zero Date.
func (n Node) Date() calendar.Date {
	var d calendar.Date
	if d.UnmarshalText([]byte(n.Text())) != nil {
		n.Fault(fault.Quote(n.Text())+" is not a date", "write it like 2024-03-01")
	}
	return d
}
