package wire

import (
	"errors"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/kafka/wire/pb"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/tariff"
)

// ClassMessage returns a class as it travels.
func ClassMessage(c *classify.Class) *pb.Class {
	return &pb.Class{
		Outcome: string(c.Outcome), Hold: string(c.Hold),
		Payer: c.Payer, PayerKind: string(c.PayerKind), State: c.State,
		Direction: string(c.Direction), Service: string(c.Service), Jurisdiction: string(c.Jurisdiction),
		TollFree: c.TollFree, Mta: string(c.MTA), Voip: c.VoIP,
		EndOffice: c.EndOffice, Owner: string(c.Owner), IlecArea: c.ILECArea, TandemOwner: string(c.TandemOwner),
		Miles: c.Link.Miles, BillingPercent: c.Link.BillingPercent, Intermediate: c.Link.Intermediate,
		Blocked: c.Blocked, OverflowSwitch: c.Overflow.Switch, OverflowGroup: c.Overflow.ID,
		PayerSwitch: c.PayerGroup.Switch, PayerGroup: c.PayerGroup.ID, Zone: c.Zone,
		RemoteMiles: c.Remote.Miles, RemoteBillingPercent: c.Remote.BillingPercent,
		NonCarrier: c.NonCarrier, ServiceCode: c.ServiceCode, Unidentified: c.Unidentified,
	}
}

// DecodeClass reads one of a Classification's classes.
func DecodeClass(data []byte) (classify.Class, error) {
	var m pb.Class
	if err := m.UnmarshalVT(data); err != nil {
		return classify.Class{}, err
	}
	return classOf(&m)
}

func classOf(m *pb.Class) (classify.Class, error) {
	if m == nil {
		return classify.Class{}, errors.New("it has no class")
	}
	c := classify.Class{
		Outcome: classify.Outcome(m.Outcome), Hold: classify.Hold(m.Hold),
		Payer: m.Payer, PayerKind: carrier.Kind(m.PayerKind), State: m.State,
		Direction: tariff.Direction(m.Direction), Service: tariff.Service(m.Service), Jurisdiction: tariff.Jurisdiction(m.Jurisdiction),
		TollFree: m.TollFree, MTA: classify.MTA(m.Mta), VoIP: m.Voip,
		EndOffice: m.EndOffice, Owner: tariff.Owner(m.Owner), ILECArea: m.IlecArea, TandemOwner: tariff.Owner(m.TandemOwner),
		Link:    classify.Link{Miles: m.Miles, BillingPercent: m.BillingPercent, Intermediate: m.Intermediate},
		Blocked: m.Blocked, Overflow: classify.Group{Switch: m.OverflowSwitch, ID: m.OverflowGroup},
		PayerGroup: classify.Group{Switch: m.PayerSwitch, ID: m.PayerGroup}, Zone: m.Zone,
		Remote:     classify.Link{Miles: m.RemoteMiles, BillingPercent: m.RemoteBillingPercent},
		NonCarrier: m.NonCarrier, ServiceCode: m.ServiceCode, Unidentified: m.Unidentified,
	}
	if c.Outcome != classify.Billed && c.Outcome != classify.NotBillable && c.Outcome != classify.Held {
		return c, errors.New("its class has no outcome")
	}
	for _, link := range []classify.Link{c.Link, c.Remote} {
		if _, err := decimal.NewFromString(link.BillingPercent); err != nil && link != (classify.Link{}) {
			return c, errors.New("its link has no billing percent")
		}
	}
	return c, nil
}

// CardMessage returns a card as it travels.
func CardMessage(c *rating.Card) *pb.Card {
	m := &pb.Card{
		Id: c.ID(), Class: ClassMessage(&c.Class), Timing: string(c.Timing),
		ClassifiedUnder: c.ClassifiedUnder, RatedUnder: c.RatedUnder, RulesFrom: c.RulesFrom.String(),
	}
	for _, charge := range c.Charges {
		m.Charges = append(m.Charges, &pb.Charge{
			Service: string(charge.Service), Jurisdiction: string(charge.Jurisdiction), Element: string(charge.Element),
			Rate: charge.Rate.String(), Tariff: charge.Tariff, Section: charge.Section, Unpriced: charge.Unpriced,
			OwnName: charge.Own.Name, OwnLike: string(charge.Own.Like), OwnPer: string(charge.Own.Per), Usoc: charge.USOC, Doubt: charge.Doubt,
		})
	}
	return m
}

// CardOf undoes CardMessage, and checks the card against its id.
func CardOf(m *pb.Card) (*rating.Card, error) {
	class, err := classOf(m.Class)
	if err != nil {
		return nil, err
	}
	c := &rating.Card{Class: class, Timing: tariff.Timing(m.Timing), ClassifiedUnder: m.ClassifiedUnder, RatedUnder: m.RatedUnder}
	if c.RulesFrom.UnmarshalText([]byte(m.RulesFrom)) != nil {
		return nil, errors.New("the day of its card's rules is not a date")
	}
	for _, charge := range m.Charges {
		rate, err := decimal.NewFromString(charge.Rate)
		if err != nil {
			return nil, errors.New("a rate on its card is not a number")
		}
		c.Charges = append(c.Charges, rating.Charge{
			Service: tariff.Service(charge.Service), Jurisdiction: tariff.Jurisdiction(charge.Jurisdiction), Element: tariff.Element(charge.Element),
			Rate: rate, Tariff: charge.Tariff, Section: charge.Section, Unpriced: charge.Unpriced,
			Own:  tariff.OwnElement{Name: charge.OwnName, Like: tariff.Element(charge.OwnLike), Per: tariff.Unit(charge.OwnPer)},
			USOC: charge.Usoc, Doubt: charge.Doubt,
		})
	}
	if c.ID() != m.Id {
		return nil, errors.New("a card does not match its id")
	}
	return c, nil
}
