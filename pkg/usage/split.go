package usage

import (
	"math/big"

	"tollgate.example/tollgate/pkg/carrier"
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
func (f splitter) byJurisdiction(s *split, quantity *big.Rat) *big.Rat {
	c := f.class
	byPIU := c.Jurisdiction == tariff.Unknown || c.Direction == tariff.Terminating && f.rules.TerminatingByPIU
	switch {
	case quantity.Sign() == 0, !byPIU && c.Jurisdiction == tariff.Intrastate:
		return quantity
	case !byPIU:
		s.access(tariff.Interstate, quantity)
		return new(big.Rat)
	}
	piu := f.piu()
	if piu == nil {
		s.put(Part{Service: tariff.Access, Jurisdiction: tariff.Unknown, Quantity: quantity, Unpriced: f.missing(carrier.PIU)})
		return new(big.Rat)
	}
	interstate, intrastate := cut(quantity, piu)
	s.access(tariff.Interstate, interstate)
	return intrastate
}

// splitMinutes applies the factors in the order that the manual numbers them.
func (f splitter) splitMinutes(minutes *big.Rat) []Part {
	var s split
	c := f.class
	if c.Service == tariff.Transit || c.Service == tariff.Local {
		s.put(Part{Service: c.Service, Quantity: minutes})
		return s.parts
	}
	undetermined, wireless := c.Service == tariff.Undetermined, c.PayerKind == carrier.CMRS
	var nonAccess *big.Rat

	// 1. MTA, or for a call that seems to be access, the NPA-NXX surrogate
	if !undetermined && c.PayerKind != carrier.IXC {
		if surrogate := f.reported(carrier.Surrogate); surrogate != nil {
			nonAccess, minutes = cut(minutes, surrogate)
			s.put(Part{Service: c.NonAccess(), Quantity: nonAccess})
		}
	}
	if undetermined && wireless {
		minutes, nonAccess = cut(minutes, f.reportedOr(carrier.InterMTA, f.rules.DefaultInterMTA, f.rules.BorrowedInterMTA))
		s.put(Part{Service: c.NonAccess(), Quantity: nonAccess})
	}
	// 2. Floor
	overFloor := new(big.Rat)
	if excess := f.floor(); excess != nil {
		overFloor, minutes = cut(minutes, excess)
	}
	// 3. PIU
	intrastate := f.byJurisdiction(&s, minutes)
	// 4. PLU
	if undetermined && !wireless && intrastate.Sign() > 0 {
		if plu := f.reportedOr(carrier.PLU, f.rules.DefaultPLU, false); plu != nil {
			nonAccess, intrastate = cut(intrastate, plu)
			s.put(Part{Service: c.NonAccess(), Quantity: nonAccess})
		} else {
			s.put(Part{Service: tariff.Undetermined, Jurisdiction: tariff.Intrastate, Quantity: intrastate, Unpriced: f.missing(carrier.PLU)})
			intrastate = new(big.Rat)
		}
	}
	// 5. VoIP
	if intrastate = new(big.Rat).Add(intrastate, overFloor); intrastate.Sign() > 0 {
		voip, remainder := cut(intrastate, f.pvu())
		s.access(tariff.Intrastate, remainder)
		s.access(tariff.VoIP, voip)
	}
	return s.parts
}

// splitEvents places attempts as it does minutes. Queries and blocked calls are split by the PIU alone.
func (f splitter) splitEvents(e tariff.Element, count int64) []Part {
	var s split
	switch quantity := big.NewRat(count, 1); {
	case e == tariff.Attempt, f.class.Service == tariff.Transit, f.class.Service == tariff.Local:
		return f.splitMinutes(quantity)
	case e == tariff.BlockedCall && !f.rules.BlockedByJurisdiction:
		s.access(tariff.Intrastate, quantity)
		return s.parts
	}
	return f.splitCalls(count)
}
