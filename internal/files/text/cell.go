package text

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// Name folds a heading or a keyword, so that "Call ID", "call-id" and "callId" all match call_id.
func Name(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, s)
}

// Literal removes what marks a cell as text in a spreadsheet: 'value or ="value".
func Literal(cell string) string {
	switch {
	case len(cell) < 2:
	case cell[0] == '\'':
		return cell[1:]
	case cell[0] == '=' && len(cell) > 2 && cell[1] == '"' && cell[len(cell)-1] == '"':
		return cell[2 : len(cell)-1]
	}
	return cell
}

// Digits reports whether s is one or more digits and nothing else.
func Digits(s string) bool {
	for i := range len(s) {
		if s[i]-'0' > 9 {
			return false
		}
	}
	return s != ""
}

// Whole removes the ".0" or ".00" that a numeric column puts after a whole number.
func Whole(s string) string {
	i := len(strings.TrimSuffix(strings.TrimSuffix(s, "0"), "0")) - 1
	if i > 0 && i < len(s)-1 && (s[i] == '.' || s[i] == ',') && Digits(strings.TrimPrefix(s[:i], "+")) {
		return s[:i]
	}
	return s
}

// Pad restores the zeros that a spreadsheet dropped from the front of a code of width digits.
func Pad(code string, width int) string {
	if len(code) == width && Digits(code) || code == "" {
		return code
	}
	if code = Whole(code); len(code) < width && Digits(code) {
		return strings.Repeat("0", width-len(code)) + code
	}
	return code
}

var scientific = regexp.MustCompile(`^\+?[0-9]([.,][0-9]+)?[eE]\+[0-9]{1,3}$|^[0-9][.,][0-9]+[eE][0-9]{1,2}$`)

// Scientific reports whether a spreadsheet has rounded a long number to the form 3.04556E+09.
func Scientific(s string) bool {
	return len(s) > 3 && (s[1] == '.' || s[1] == ',' || s[1]|0x20 == 'e' || s[0] == '+') && scientific.MatchString(s)
}

// Unrounded returns the digits of a Scientific number, and whether they are all there.
func Unrounded(s string) (digits string, whole bool) {
	mantissa, exponent, _ := strings.Cut(strings.ToUpper(s), "E")
	digits = strings.NewReplacer(".", "", ",", "", "+", "").Replace(mantissa)
	return digits, len(digits) == number(exponent)+1
}

// What to tell the user about a cell that is Scientific.
const (
	Rounded    = " was rounded by a spreadsheet into scientific notation, and its digits are lost"
	RoundedFix = "use the original file, or import the column as text"
)

// YesNo reads the ways that people and programs write yes and no. Empty is no.
func YesNo(s string) (yes, ok bool) {
	switch s {
	case "", "no", "n", "false", "f", "0":
		return false, true
	case "yes", "y", "true", "t", "1":
		return true, true
	}
	if lower := strings.ToLower(s); lower != s {
		return YesNo(lower)
	}
	return false, false
}

// These stand for a workbook's cells that have no value.
const (
	ErrorMark = "error "
	Unworked  = "a formula that has not been worked out"
)

var formulaErrors = strings.Fields("#N/A #REF! #VALUE! #DIV/0! #NAME? #NUM! #NULL! #SPILL! #CALC! #ERROR!")

// FailedFormula reports whether a cell holds a spreadsheet's error, such as #N/A, in place of its value.
func FailedFormula(cell string) bool {
	if cell == "" || cell[0] == '#' {
		return slices.Contains(formulaErrors, cell)
	}
	return cell == Unworked || strings.HasPrefix(cell, ErrorMark+"#")
}

// What to tell the user about a FailedFormula.
const (
	Failed    = " is a spreadsheet's error, and not a value"
	FailedFix = "mend the formula and save the file again, or empty the cell"
)
