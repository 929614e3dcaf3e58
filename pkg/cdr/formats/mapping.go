package formats

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/fault"
)

// A Layout describes a delimited or fixed-width file, as a carrier writes it down.
//
// A place is a column's number from 1 ("4"), a heading ("Call ID"), a range of bytes from 1
// ("10-19"), a constant ("=yes"), or several of these joined by " + ".
type Layout struct {
	// Separator is one character, or "tab". If empty, it is found from the content.
	Separator string
	// Skip is the number of lines above the header or, with none, above the first record.
	Skip int
	// Fields gives the place of each field of the record, and of duration, ring and billable.
	Fields map[string]string
	// Only keeps the rows that have one of the values at each place. The others are not calls.
	Only map[string][]string
	// Answered, if given, says in the same way which calls were answered.
	Answered map[string][]string
	// TimeFormat is unix, unix_ms, unix_us or a pattern such as DD/MM/YYYY hh:mm:ss. If empty, the usual spellings are read.
	TimeFormat string
	// DurationUnit is seconds (the default), tenths, hundredths, milliseconds or mmmmmsst.
	DurationUnit string
	// CauseFormat is decimal (the default) or hex.
	CauseFormat string
}

// The lengths that a mapping may give in place of times.
const (
	colDuration = columnCount + iota
	colRing
	colBillable
	mappedCount
)

var mappedNames = append(columnNames[:], "duration", "ring", "billable")

// A Mapping is a Layout that has been checked.
type Mapping struct {
	fields         [mappedCount][]place
	only, answered []condition
	separator      byte
	skip           int64
	headings       []string
	fixed          bool
	timeFormat     string
	timePattern    *regexp.Regexp
	power          int  // durations are in seconds divided by ten to this power
	minutesFirst   bool // durations are mmmmmsst
	hexCauses      bool
}

// A place is where a value stands in a record.
type place struct {
	column, from, to int
	name, constant   string
}

type condition struct {
	places []place
	values []string
}

var byteRange = regexp.MustCompile(`^([0-9]{1,6})-([0-9]{1,6})$`)

// NewMapping checks a layout for the given format, which is empty for a file that only the layout
// describes. Each fault's Field is a key of the layout.
func NewMapping(format string, layout Layout) (*Mapping, fault.List) {
	c := compiler{Mapping: &Mapping{skip: int64(layout.Skip), timeFormat: layout.TimeFormat}}
	for _, name := range slices.Sorted(maps.Keys(layout.Fields)) {
		if i := slices.Index(mappedNames, name); i >= 0 {
			c.fields[i] = c.places(name, layout.Fields[name])
		} else {
			c.fault(name, "is not a field", fieldFix(name))
		}
	}
	c.only, c.answered = c.conditions("only", layout.Only), c.conditions("answered", layout.Answered)
	switch sep := layout.Separator; {
	case sep == "tab":
		c.separator = '\t'
	case len(sep) == 1 && !strings.ContainsAny(sep, "\" \r\n"):
		c.separator = sep[0]
	case sep != "":
		c.fault("separator", fault.Quote(sep)+" cannot part columns", "give one character, or tab")
	}
	units := []string{"seconds", "tenths", "hundredths", "milliseconds"}
	c.power, c.minutesFirst = max(slices.Index(units, layout.DurationUnit), 0), layout.DurationUnit == "mmmmmsst"
	if layout.DurationUnit != "" && !c.minutesFirst && !slices.Contains(units, layout.DurationUnit) {
		c.fault("duration_unit", fault.Quote(layout.DurationUnit)+" is not known", "use one of "+strings.Join(units, ", ")+", mmmmmsst")
	}
	c.hexCauses = layout.CauseFormat == "hex"
	if !slices.Contains([]string{"", "decimal", "hex"}, layout.CauseFormat) {
		c.fault("cause_format", fault.Quote(layout.CauseFormat)+" is not known", "use one of decimal, hex")
	}
	c.compileTime()
	if format == "" || format == "mapping" {
		c.checkWhole()
	} else {
		c.checkOverlay(format, layout)
	}
	if c.faults != nil {
		return nil, c.faults
	}
	return c.Mapping, nil
}

func fieldFix(name string) string {
	if like := resembled(name, mappedNames); like != nil {
		return "if it is " + mappedNames[like[0]] + ", call it that"
	}
	return "use one of " + strings.Join(mappedNames, ", ")
}

type compiler struct {
	*Mapping
	faults              fault.List
	delimited, numbered bool
}

func (c *compiler) fault(key, problem, fix string) {
	c.faults.Add(fault.Fault{Field: key, Problem: problem, Fix: fix})
}

func (c *compiler) places(key, spec string) (places []place) {
	for part := range strings.SplitSeq(spec, " + ") {
		var p place
		part = strings.TrimSpace(part)
		m := byteRange.FindStringSubmatch(part)
		switch {
		case strings.HasPrefix(part, "="):
			p.constant = part[1:]
		case m != nil:
			p.from, _ = strconv.Atoi(m[1])
			p.to, _ = strconv.Atoi(m[2])
			c.fixed = true
		case text.Digits(part):
			p.column, _ = strconv.Atoi(part)
			c.delimited, c.numbered = true, true
		default:
			p.name, c.delimited = part, true
			c.headings = append(c.headings, part)
		}
		if p == (place{}) || m != nil && (p.from < 1 || p.to < p.from) {
			c.fault(key, fault.Quote(spec)+" is not a place", "give a column's number from 1, its heading, or bytes such as 10-19")
		}
		places = append(places, p)
	}
	return places
}

func (c *compiler) conditions(key string, given map[string][]string) (conditions []condition) {
	for _, spec := range slices.Sorted(maps.Keys(given)) {
		conditions = append(conditions, condition{c.places(key, spec), given[spec]})
	}
	return conditions
}

// A space may stand before any part, as it does where two places are joined.
var timeParts = strings.NewReplacer(
	"YYYY", ` ?(?P<year>\d{4})`, "YY", ` ?(?P<year>\d\d)`, "MM", ` ?(?P<month>\d\d?)`, "DD", ` ?(?P<day>\d\d?)`,
	"hh", ` ?(?P<hour>\d\d?)`, "mm", ` ?(?P<minute>\d\d)`, "ss", ` ?(?P<second>\d\d)`,
	"fff", ` ?(?P<fraction>\d{3})`, "ff", ` ?(?P<fraction>\d\d)`, "f", ` ?(?P<fraction>\d)`, " ", " ?",
)

func (c *compiler) compileTime() {
	if _, ok := unixPowers[c.timeFormat]; ok || c.timeFormat == "" {
		return
	}
	for _, part := range []string{"YY", "MM", "DD", "hh", "mm", "ss"} {
		if !strings.Contains(c.timeFormat, part) {
			c.fault("time_format", fmt.Sprintf("%s has no %s", fault.Quote(c.timeFormat), part),
				"give unix, unix_ms, unix_us, or a pattern such as DD/MM/YYYY hh:mm:ss.fff")
			return
		}
	}
	var err error
	if c.timePattern, err = regexp.Compile("^" + timeParts.Replace(regexp.QuoteMeta(c.timeFormat)) + "$"); err != nil {
		c.fault("time_format", "is not a pattern", "write it like DD/MM/YYYY hh:mm:ss.fff")
	}
}

var unixPowers = map[string]int{"unix": 0, "unix_ms": 3, "unix_us": 6}

func (c *compiler) checkWhole() {
	has := func(column int) bool { return c.fields[column] != nil }
	if c.fixed && c.delimited {
		c.fault("fields", "has both ranges of bytes and columns", "in a fixed-width file, write a single byte as 5-5")
	}
	begins := has(colSeized) || has(colAnswered)
	counted := has(colDuration) || has(colBillable)
	if timed := begins && has(colReleased) || counted && (begins || has(colReleased)); !timed {
		c.fault("fields", "does not say when calls begin and end", "give seized_at, with released_at, duration or billable")
	}
	if !has(colAnswered) && !has(colBillable) && !has(colRing) && c.answered == nil {
		c.fault("fields", "does not say which calls were answered", "give answered_at, billable or ring")
	}
}

// checkOverlay refuses what a known format would ignore.
func (c *compiler) checkOverlay(format string, layout Layout) {
	if format == "csv" || format == "jsonl" {
		c.fault("fields", "cannot be added to the format "+format, "remove the format, and describe the whole file")
	}
	if layout.Separator != "" || layout.Skip != 0 || layout.TimeFormat != "" || c.answered != nil || c.fixed {
		c.fault("fields", "the format "+format+" takes fields and only, with no ranges of bytes", "remove the other settings, or the format")
	}
	if format == "flatstore" && c.only != nil {
		c.fault("only", "would keep a BYE and leave out its INVITE", "remove it")
	}
	if f := named(format); f != nil && f.row != nil && c.headings != nil {
		c.fault("fields", "the format "+format+" has no headings", "give each column's number")
	} else if f != nil && f.row == nil && c.numbered {
		c.fault("fields", "the format "+format+" has no columns", "give each field's name")
	}
	for _, column := range []int{colSwitch, colCallID, colSeized, colAnswered, colReleased, colDuration, colRing, colBillable} {
		if c.fields[column] != nil && (format != "flatstore" || column < colRing) {
			c.fault(mappedNames[column], "is fixed by the format "+format, "remove it, or describe the whole file")
		}
	}
}
