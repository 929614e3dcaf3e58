package classify

import (
	"cmp"
	"slices"
	"strings"

	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
)

// endOffice returns the office of the near party, or nil.
func (p *Path) endOffice(t Traits) *carrier.Office {
	_, served := p.sides()
	if t.remote != 0 {
		return served.endOffice.Remotes()[t.remote-1]
	}
	return served.endOffice
}

// findRemote goes by the near party's number, since a host and its remotes share their trunks.
func (p *Path) findRemote(r *cdr.Record, called string) uint16 {
	// The routing number of a ported number is often the host's own, so the number called is tried after it.
	numbers := [...]string{r.LRN, called}
	if p.originating() {
		numbers = [...]string{cmp.Or(r.Calling, r.ChargeNumber), ""}
	}
	_, served := p.sides()
	for _, number := range numbers {
		digits := tenDigits(number, p.at.HomeNPA)
		serves := func(prefix string) bool { return strings.HasPrefix(digits, prefix) }
		for i, remote := range served.endOffice.Remotes() {
			if remote.Covers(p.day) && slices.ContainsFunc(remote.Prefixes, serves) {
				return uint16(i + 1)
			}
		}
	}
	return 0
}

// tenDigits returns a North American number with its area code and no more, or nothing for any other.
func tenDigits(number, homeNPA string) string {
	switch {
	case len(number) == 7 && homeNPA != "":
		return homeNPA + number
	case len(number) == 10:
		return number
	case len(number) == 11 && number[0] == '1', len(number) == 12 && number[:2] == "+1":
		return number[len(number)-10:]
	}
	return ""
}
