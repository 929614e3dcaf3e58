package formats

import (
	"fmt"
	"slices"

	"tollgate.example/tollgate/internal/text"
)

// The fields of a record, in the order of a CSV that has no header.
const (
	colSwitch = iota
	colCallID
	colSeized
	colAnswered
	colReleased
	colCalling
	colCalled
	colLRN
	colJIP
	colCharge
	colIngress
	colEgress
	colCIC
	colOLI
	colCause
	colTollFreeQuery
	colLNPQuery
	colContext
	columnCount
)

var columnNames = [columnCount]string{
	"switch", "call_id", "seized_at", "answered_at", "released_at", "calling", "called", "lrn", "jip",
	"charge_number", "ingress", "egress", "cic", "oli", "cause", "toll_free_query", "lnp_query", "context",
}

// columnOf finds a field by its folded name.
var columnOf = func() map[string]int {
	columns := map[string]int{}
	for i, name := range columnNames {
		columns[text.Name(name)] = i
	}
	return columns
}()

// values are a record's fields as text.
type values [columnCount]string

// fill makes the record from its fields.
func (s *source) fill(v *values) {
	r := &s.record
	r.Switch, r.CallID = v[colSwitch], v[colCallID]
	r.SeizedAt = s.instant("seized_at", v[colSeized])
	r.AnsweredAt = s.instant("answered_at", v[colAnswered])
	r.ReleasedAt = s.instant("released_at", v[colReleased])
	r.Calling, r.Called, r.LRN, r.JIP, r.ChargeNumber = v[colCalling], v[colCalled], v[colLRN], v[colJIP], v[colCharge]
	r.Ingress, r.Egress, r.Context, r.CIC, r.OLI = v[colIngress], v[colEgress], v[colContext], v[colCIC], v[colOLI]
	r.Cause = s.cause(v[colCause])
	r.TollFreeQuery = s.flag("toll_free_query", v[colTollFreeQuery])
	r.LNPQuery = s.flag("lnp_query", v[colLNPQuery])
}

func readCSV(s *source) error {
	var columns []int
	var v values
	return s.eachLine(func(string) error {
		s.split(',', len(columns))
		if text.Blank(s.cells) {
			return nil
		}
		if columns == nil {
			for _, cell := range s.cells {
				column, ok := columnOf[text.Name(cell)]
				if !ok {
					column = -1
				}
				columns = append(columns, column)
			}
			if !slices.Contains(columns, colSeized) {
				return s.fault(s.line, "has no header", "name the columns in the first line")
			}
			return nil
		}
		if len(s.cells) != len(columns) {
			return s.reject(fmt.Sprintf("has %d columns, and the header has %d", len(s.cells), len(columns)), "check the separators")
		}
		for i, column := range columns {
			if column >= 0 {
				v[column] = text.Literal(s.cells[i])
			}
		}
		s.fill(&v)
		return s.deliver()
	})
}
