package formats

import (
	"cmp"
	"strings"
)

// moduleSizes gives each module's bytes, counting its code. A module does not give its own length,
// so those that are not used are here to be stepped over.
var moduleSizes = map[string]int{
	"021": 25, "104": 7, "164": 16, "306": 4, "719": 14, "720": 27,

	"022": 9, "025": 9, "027": 8, "029": 8, "030": 6, "040": 19, "042": 6, "049": 8, "068": 4, "070": 16, "071": 8, "098": 10,
	"102": 12, "103": 12, "109": 8, "119": 15, "120": 5, "130": 7, "199": 24, "203": 12, "204": 4, "307": 11, "611": 14, "612": 22,
}

// readModules reads whatever follows the structure. The digit that says whether modules follow differs between switches.
func (c *bafCall) readModules(r *bafFields, at int) {
	for at < len(r.bytes) {
		code := r.need("module code", at, 3)
		size, known := moduleSizes[code]
		switch {
		case r.bad != nil, code == "000":
			return
		case !known:
			r.doubt("read only as far as module "+code+", whose length is not known", "check that no trunk group or number comes after it")
			return
		case at+size > len(r.bytes):
			r.fail("module "+code, "is past the end of the record", copyAgain)
			return
		}
		switch body := at + 2; code {
		case "021":
			c.readCarrier(r, body)
		case "104":
			c.readTrunk(r, body)
		case "164":
			c.readNumber(r, body)
		case "306":
			c.oli = lastDigits(r.digits("module 306", body, 3), 2)
		case "719":
			c.readPortability(r, "module 719", body, body+8)
		case "720":
			c.readPortability(r, "module 720", body, body+21)
		}
		at += size
	}
}

// readTrunk reads module 104: a direction, which is odd for incoming, a trunk group and a member.
func (c *bafCall) readTrunk(r *bafFields, at int) {
	digits := r.digits("module 104", at, 9)
	if digits == "" {
		return
	}
	trunk := bafTrunk{group: strings.TrimLeft(digits[1:5], "0"), member: digits[5:]}
	switch direction := valueOf(digits[:1]); {
	case trunk.group == "":
	case direction < 1 || direction > 8:
		r.doubt("read without a module 104 whose direction is not known", "check these calls' trunk groups")
	case direction%2 == 1:
		c.ingress = cmp.Or(c.ingress, trunk)
	default:
		c.egress = trunk
	}
}

// readNumber reads module 164: whose number it is, the country code, a count of digits, and the number.
func (c *bafCall) readNumber(r *bafFields, at int) {
	const name = "module 164"
	var into *string
	switch r.digits(name, at, 1) {
	case "1":
		into = &c.ani
	case "2":
		into = &c.called
	case "3":
		into = &c.cpn
	default:
		return // the numbers of a forwarded call decide nothing
	}
	country, count, number := r.digits(name, at+1, 5), valueOf(r.digits(name, at+4, 3)), r.digits(name, at+6, 15)
	if number = unlessZeros(lastDigits(number, count)); number == "" {
		return
	}
	// The field's first digit is the country code's length.
	if country = strings.TrimLeft(lastDigits(country, 4), "0"); country != "" && country != "1" {
		number = "+" + country + number
	}
	*into = number
}

// readPortability reads module 719 or 720: whose routing number it is, the number, and how the switch came by it.
func (c *bafCall) readPortability(r *bafFields, name string, at, supporting int) {
	lrn := unlessZeros(lastDigits(r.digits(name, at+2, 11), 10))
	switch r.digits(name, at, 3) {
	case "001":
		c.callingLRN = lrn
	case "002":
		c.calledLRN = lrn
		// The source is 1 for a database, and the status 01 for a query that succeeded.
		c.lnpQuery = c.lnpQuery || strings.HasPrefix(r.digits(name, supporting, 7), "101")
	}
}
