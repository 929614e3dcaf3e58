package billing

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
)

// A Refusal is one reason not to issue or void, and what to do about it.
type Refusal struct {
	Problem, Fix string
	// Overridable says that a recorded reason gets past it.
	Overridable bool
	// first is the period to issue before this one, if that is the cure.
	first calendar.Period
}

// Refused is the error that some refusals make.
type Refused []Refusal

func (r Refused) Error() string {
	var lines []string
	for _, refusal := range r {
		lines = append(lines, fault.Fault{Problem: refusal.Problem, Fix: refusal.Fix}.Error())
	}
	if !slices.ContainsFunc(r, func(refusal Refusal) bool { return !refusal.Overridable }) {
		lines = append(lines, "to issue all the same, give --despite and a reason, which is recorded")
	}
	return strings.Join(lines, "\n")
}

func (r Refused) err() error {
	if len(r) == 0 {
		return nil
	}
	return r
}

// with adds the refusals that are not there already.
func (r Refused) with(more ...Refusal) Refused {
	for _, refusal := range more {
		if !slices.Contains(r, refusal) {
			r = append(r, refusal)
		}
	}
	return r
}

func refusalsOf(faults fault.List, overridable bool) (refused Refused) {
	for _, f := range faults {
		fix := f.Fix
		f.Fix = ""
		refused = append(refused, Refusal{Problem: f.Error(), Fix: fix, Overridable: overridable})
	}
	return refused
}

// unpriced refuses invoices that lack a rate or a factor. No reason gets past that.
func unpriced(month calendar.Period, invoices []invoice.Invoice) Refused {
	const most = 10
	var causes []string
	for _, inv := range invoices {
		for _, u := range inv.Unpriced {
			cause := fmt.Sprintf("%s in %s: %s", inv.Customer, inv.State, u.Cause)
			if !slices.Contains(causes, cause) {
				causes = append(causes, cause)
			}
		}
	}
	if causes == nil {
		return nil
	}
	return Refused{{
		Problem: fmt.Sprintf("%s cannot be issued while anything is unpriced", month),
		Fix: "--customer issues the other customers, and 'tollgate invoice draft' lists it all in unpriced.csv:\n  " +
			strings.Join(causes[:min(len(causes), most)], "\n  "),
	}}
}

// missing refuses to bill without records that are known of, or a file that seems to have been misnamed.
func missing(absent Absent, folder *carrier.Folder) Refused {
	refused := refusalsOf(absent.Warnings(), true)
	for _, name := range slices.Sorted(maps.Keys(folder.Absent)) {
		if other := folder.Absent[name]; other != "" {
			refused = append(refused, Refusal{
				Problem:     fmt.Sprintf("%s is not there, and %s is not read in its place", name, fault.Quote(other)),
				Fix:         fmt.Sprintf("save it as %s, or move it out of the carrier folder", name),
				Overridable: true,
			})
		}
	}
	return refused
}

// longestReason is in characters. A reason is kept for good, and a credit memo prints it.
const longestReason = 500

// CheckReason refuses a reason that is too long to keep.
func CheckReason(reason string) error {
	length := utf8.RuneCountInString(reason)
	if length <= longestReason {
		return nil
	}
	return Refused{{Problem: fmt.Sprintf("the reason has %d characters", length), Fix: fmt.Sprintf("give it in %d or fewer", longestReason)}}
}
