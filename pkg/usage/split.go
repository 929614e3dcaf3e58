package usage

import (
	"math/big"

	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/tariff"
)

// A Part is some of a card's usage, in the service and jurisdiction where it landed.
type Part struct {
	Service      tariff.Service
	Jurisdiction tariff.Jurisdiction // empty unless access
	Quantity     *big.Rat
	// Unpriced names the missing factor that kept it from landing anywhere.
	Unpriced string
}

// A split deals out a quantity, so that its parts always add up to it.
type split struct {
	parts []Part
}

// cut divides a quantity into a share and the remainder.
func cut(quantity, share *big.Rat) (part, remainder *big.Rat) {
	part = new(big.Rat).Mul(quantity, share)
	return part, new(big.Rat).Sub(quantity, part)
}

func (s *split) put(p Part) {
	if p.Quantity.Sign() == 0 {
		return
	}
	for i, have := range s.parts {
		if have.Service == p.Service && have.Jurisdiction == p.Jurisdiction && have.Unpriced == p.Unpriced {
			s.parts[i].Quantity = new(big.Rat).Add(have.Quantity, p.Quantity)
			return
		}
	}
	s.parts = append(s.parts, p)
}

func (s *split) access(j tariff.Jurisdiction, quantity *big.Rat) {
	s.put(Part{Service: tariff.Access, Jurisdiction: j, Quantity: quantity})
}

// byJurisdiction puts away the interstate part of a quantity, and returns the intrastate part.
func (f *factors) byJurisdiction(s *split, c *classify.Class, quantity *big.Rat) *big.Rat {
	byPIU := c.Jurisdiction == tariff.Unknown || c.Direction == tariff.Terminating && f.rules.TerminatingByPIU
	switch {
	case quantity.Sign() == 0, !byPIU && c.Jurisdiction == tariff.Intrastate:
		return quantity
	case !byPIU:
		s.access(tariff.Interstate, quantity)
		return new(big.Rat)
	}
	piu := f.piu(c)
	if piu == nil {
		s.put(Part{Service: tariff.Access, Jurisdiction: tariff.Unknown, Quantity: quantity, Unpriced: f.missing(carrier.PIU)})
		return new(big.Rat)
	}
	interstate, intrastate := cut(quantity, piu)
	s.access(tariff.Interstate, interstate)
	return intrastate
}

// splitMinutes applies the factors in the order that the manual numbers them.
func (f *factors) splitMinutes(c *classify.Class, minutes *big.Rat) []Part {
	var s split
	if c.Service == tariff.Transit || c.Service == tariff.Local {
		s.put(Part{Service: c.Service, Quantity: minutes})
		return s.parts
	}
	undetermined, wireless := c.Service == tariff.Undetermined, c.PayerKind == carrier.CMRS
	var nonAccess *big.Rat

	// 1. MTA
	if undetermined && wireless {
		minutes, nonAccess = cut(minutes, f.reportedOr(carrier.InterMTA, f.rules.DefaultInterMTA))
		s.put(Part{Service: c.NonAccess(), Quantity: nonAccess})
	}
	// 2. Floor
	overFloor := new(big.Rat)
	if excess := f.floor(c); excess != nil {
		overFloor, minutes = cut(minutes, excess)
	}
	// 3. PIU
	intrastate := f.byJurisdiction(&s, c, minutes)
	// 4. PLU
	if undetermined && !wireless && intrastate.Sign() > 0 {
		if plu := f.reportedOr(carrier.PLU, f.rules.DefaultPLU); plu != nil {
			nonAccess, intrastate = cut(intrastate, plu)
			s.put(Part{Service: c.NonAccess(), Quantity: nonAccess})
		} else {
			s.put(Part{Service: tariff.Undetermined, Jurisdiction: tariff.Intrastate, Quantity: intrastate, Unpriced: f.missing(carrier.PLU)})
			intrastate = new(big.Rat)
		}
	}
	// 5. VoIP
	if intrastate = new(big.Rat).Add(intrastate, overFloor); intrastate.Sign() > 0 {
		voip, remainder := cut(intrastate, f.pvu(c))
		s.access(tariff.Intrastate, remainder)
		s.access(tariff.VoIP, voip)
	}
	return s.parts
}

// splitEvents places queries, which only the PIU splits, and blocked calls, which nothing does.
func (f *factors) splitEvents(c *classify.Class, e tariff.Element, count int64) []Part {
	var s split
	quantity := big.NewRat(count, 1)
	switch {
	case c.Service == tariff.Transit || c.Service == tariff.Local:
		s.put(Part{Service: c.Service, Quantity: quantity})
	case e == tariff.BlockedCall:
		s.access(tariff.Intrastate, quantity)
	default:
		return f.splitCalls(c, count)
	}
	return s.parts
}
