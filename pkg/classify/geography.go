package classify

import (
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/tariff"
)

func serviceOf(c *Class, t Traits) tariff.Service {
	switch c.PayerKind {
	case carrier.IXC:
		return tariff.Access
	case carrier.CMRS:
		return wirelessService(c, t)
	}
	return wirelineService(c, t)
}

func wirelessService(c *Class, t Traits) tariff.Service {
	switch {
	case t.has(oneMTA):
		return c.NonAccess()
	case t.has(twoMTAs), t.has(fromAbroad):
		return tariff.Access
	}
	return tariff.Undetermined
}

func wirelineService(c *Class, t Traits) tariff.Service {
	switch {
	case !t.has(bothHaveRows) && c.Jurisdiction != tariff.Interstate:
		return tariff.Undetermined
	case !t.has(bothHaveRows):
		return tariff.Access
	case t.has(oneLocalArea):
		return c.NonAccess()
	case t.has(oneLATA) && c.Owner != tariff.Company:
		return tariff.Transit
	}
	return tariff.Access
}
