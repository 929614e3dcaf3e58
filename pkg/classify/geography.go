package classify

import (
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/numbering"
	"tollgate.example/tollgate/pkg/tariff"
)

// same does not take two unknowns for a match.
func same(a, b string) bool { return a != "" && a == b }

func mtaOf(origin, dest *numbering.Place) MTA {
	switch {
	case origin == nil || dest == nil || origin.MTA == "" || dest.MTA == "":
		return ""
	case origin.MTA == dest.MTA:
		return IntraMTA
	}
	return InterMTA
}

func serviceOf(c *Class, origin, dest *numbering.Place) tariff.Service {
	switch c.PayerKind {
	case carrier.IXC:
		return tariff.Access
	case carrier.CMRS:
		return wirelessService(c, origin)
	}
	return wirelineService(c, origin, dest)
}

func wirelessService(c *Class, origin *numbering.Place) tariff.Service {
	switch {
	case c.MTA == IntraMTA:
		return c.NonAccess()
	case c.MTA == InterMTA, origin != nil && origin.State == numbering.Abroad:
		return tariff.Access
	}
	return tariff.Undetermined
}

func wirelineService(c *Class, origin, dest *numbering.Place) tariff.Service {
	bothHaveRows := origin != nil && origin.Exchange && dest != nil && dest.Exchange
	switch {
	case !bothHaveRows && c.Jurisdiction != tariff.Interstate:
		return tariff.Undetermined
	case !bothHaveRows:
		return tariff.Access
	case same(origin.LocalArea, dest.LocalArea):
		return c.NonAccess()
	case same(origin.LATA, dest.LATA) && c.Owner != tariff.Company:
		return tariff.Transit
	}
	return tariff.Access
}
