package numbering

import (
	"strings"
	"unicode"
)

// IsTollFree reports whether a number is in one of the 8YY area codes.
func IsTollFree(number string) bool {
	npa, _ := split(number)
	return npa != "" && isTollFreeNPA(value(npa))
}

// IsServiceCode reports whether a number reaches a service rather than a subscriber:
// N11, an operator, NPA 500, NXX 950 or 976, or directory assistance.
func IsServiceCode(number string) bool {
	if len(number) == 3 && number[1:] == "11" && number[0] >= '2' && number[0] <= '9' {
		return true
	}
	if strings.HasPrefix(number, "0") {
		return allDigits(number) && !strings.HasPrefix(number, "011")
	}
	npa, local := split(number)
	return local != "" && (npa == "500" || local[:3] == "950" || local[:3] == "976" || local == "5551212")
}

func isTollFreeNPA(npa int) bool {
	switch npa {
	case 800, 822, 833, 844, 855, 866, 877, 888:
		return true
	}
	return false
}

func isInternational(number string) bool {
	if len(number) > 1 && number[0] == '+' {
		return number[1] >= '2' && allDigits(number[1:])
	}
	return len(number) > 3 && number[:3] == "011" && allDigits(number)
}

// split returns a North American number's area code, if it has one, and its last seven digits.
// Both are empty for anything else.
func split(number string) (npa, local string) {
	switch {
	case len(number) == 12 && number[:2] == "+1":
		number = number[2:]
	case len(number) == 11 && number[0] == '1':
		number = number[1:]
	}
	if len(number) != 7 && len(number) != 10 || !allDigits(number) {
		return "", ""
	}
	return number[:len(number)-7], number[len(number)-7:]
}

func allDigits(s string) bool {
	for i := range len(s) {
		if s[i]-'0' > 9 {
			return false
		}
	}
	return true
}

func value(digits string) (n int) {
	for i := range len(digits) {
		n = n*10 + int(digits[i]-'0')
	}
	return n
}

// ParsePrefix returns the digits of an NPA, an NPA-NXX or a thousands block, however it is punctuated.
func ParsePrefix(text string) (prefix string, ok bool) {
	var digits [7]byte
	n := 0
	for _, r := range text {
		switch {
		case r >= '0' && r <= '9' && n < len(digits):
			digits[n] = byte(r)
			n++
		case r != '-' && !strings.ContainsRune("().,/", r) && !unicode.In(r, unicode.Dash, unicode.White_Space):
			return "", false
		}
	}
	return string(digits[:n]), n == 3 || n == 6 || n == 7
}
