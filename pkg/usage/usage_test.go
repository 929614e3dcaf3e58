package usage

import (
	"flag"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/tariff"
)

func init() { _ = flag.Set("rapid.seed", "1") }

const interstateTariff = `{id: fcc, jurisdiction: interstate, rates: [
  {element: end_office_switching, rate: 0.002, from: 2010-01-01}, {element: lnp_query, rate: 0.001, from: 2010-01-01}]}`

func folderWith(t rapid.TB, tariffs, factors, own string) *carrier.Folder {
	dir := fstest.MapFS{}
	for name, text := range map[string]string{
		"tollgate.yaml":    "company: {name: X, time_zone: America/New_York}\ntariffs: {" + tariffs + "}",
		"tariffs/fcc.yaml": interstateTariff,
		"tariffs/own.yaml": "{id: own, jurisdiction: intrastate, " + own + "}",
		"offices.csv":      "clli,type,owner,state\nE,end_office,company,WV",
		"customers.csv":    "id,name,kind\nixc,I,ixc\nlec,L,lec\ncmrs,C,cmrs\nvoip,V,voip",
		"trunk_groups.csv": "switch,id,customer\nE,1,ixc",
		"factors.csv":      "customer,state,factor,percent,effective\n" + factors,
	} {
		dir[name] = &fstest.MapFile{Data: []byte(text)}
	}
	folder, err := carrier.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	return folder
}

const plainRates = "rates: [{element: end_office_switching, rate: 0.005, from: 2010-01-01}]"

func sumOf(folder *carrier.Folder, class classify.Class, day calendar.Date, ms int64) Sum {
	class.Outcome, class.State, class.Payer = classify.Billed, "WV", string(class.PayerKind)
	card := rating.New(folder).Rate(class, folder.Basis, cdr.At(day.Start(folder.Company.Zone)))
	return Sum{Card: card, Day: day, Calls: 1, SeizedMS: ms, AnsweredMS: ms}
}

func drawClass(t *rapid.T) classify.Class {
	c := classify.Class{
		PayerKind:    rapid.SampledFrom([]carrier.Kind{carrier.IXC, carrier.LEC, carrier.CMRS, carrier.VoIP}).Draw(t, "kind"),
		Jurisdiction: rapid.SampledFrom([]tariff.Jurisdiction{tariff.Interstate, tariff.Intrastate, tariff.Unknown}).Draw(t, "jurisdiction"),
		Owner:        rapid.SampledFrom([]tariff.Owner{tariff.Company, tariff.Affiliate, tariff.Other}).Draw(t, "owner"),
		Direction:    tariff.Terminating, Service: tariff.Access, ILECArea: "frontier", TandemOwner: tariff.Company,
	}
	c.EndOffice = string(c.Owner)
	if c.PayerKind != carrier.IXC {
		c.Service = rapid.SampledFrom([]tariff.Service{tariff.Access, tariff.Undetermined, c.NonAccess()}).Draw(t, "service")
	} else if rapid.Bool().Draw(t, "originating") {
		c.Direction, c.TollFree = tariff.Originating, rapid.Bool().Draw(t, "toll-free")
	}
	return c
}

// Under any tariff and any factors, present or missing, no minute is made or lost by splitting.
func TestSharesAddUpToTheRoundedMinutes(t *testing.T) {
	march := calendar.MonthOf(calendar.On(2024, 3, 1))
	rapid.Check(t, func(t *rapid.T) {
		var factors strings.Builder
		for _, customer := range []string{"", "ixc", "lec", "cmrs", "voip"} {
			for _, name := range []string{"piu", "piu_terminating", "piu_toll_free", "plu", "inter_mta", "pvu"} {
				if percent := rapid.IntRange(-150, 100).Draw(t, "percent"); percent >= 0 {
					fmt.Fprintf(&factors, "%s,WV,%s,%d,2024-01-01\n", customer, name, percent)
				}
			}
		}
		id := rapid.SampledFrom([]string{"airus-wv", "airus-id", "airus-md", "peerless-va", "neutral-tandem-wv"}).Draw(t, "tariff")
		folder := folderWith(t, "interstate: fcc, WV: "+id, factors.String(), plainRates)
		sums := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) Sum {
			return sumOf(folder, drawClass(t), march.First, rapid.Int64Range(0, 1e12).Draw(t, "ms"))
		}), 1, 40).Draw(t, "sums")

		var calls int64
		for _, s := range Bill(folder, march, sums) {
			landed := map[bucket]*big.Rat{}
			for _, share := range s.Shares {
				addTo(landed, bucketOf(&share.Card.Class), new(big.Rat))
				for _, part := range share.Parts {
					if addTo(landed, bucketOf(&share.Card.Class), part.Quantity); part.Quantity.Sign() <= 0 {
						t.Fatalf("a part is %s", part.Quantity)
					}
				}
			}
			for _, m := range s.Minutes {
				calls += m.Calls
				if over := m.Minutes*60_000 - m.MS; over < 0 || over >= 60_000 {
					t.Fatalf("%d ms became %d minutes", m.MS, m.Minutes)
				}
				if got := landed[bucket{m.EndOffice, m.Service}]; got.Cmp(big.NewRat(m.Minutes, 1)) != 0 {
					t.Fatalf("the parts of %+v add up to %s", m, got)
				}
			}
		}
		if calls != int64(len(sums)) {
			t.Fatalf("%d of %d calls are counted", calls, len(sums))
		}
	})
}

func TestLinesAndUnpricedUsage(t *testing.T) {
	call := func(kind carrier.Kind, d tariff.Direction, s tariff.Service, j tariff.Jurisdiction) classify.Class {
		return classify.Class{PayerKind: kind, Direction: d, Service: s, Jurisdiction: j, EndOffice: "E", Owner: tariff.Company}
	}
	intrastate := call(carrier.IXC, tariff.Originating, tariff.Access, tariff.Intrastate)
	terminating := call(carrier.IXC, tariff.Terminating, tariff.Access, tariff.Intrastate)
	transit := call(carrier.LEC, tariff.Terminating, tariff.Transit, tariff.Intrastate)
	for name, c := range map[string]struct {
		tariffs, factors, own string
		class                 classify.Class
		year                  int
		want                  []string
	}{
		"half a cent rounds up": {"WV: own", "", "rates: [{element: end_office_switching, rate: 0.00005, from: 2010-01-01}]", intrastate, 2024,
			[]string{"intrastate end_office_switching 100 0.01"}},
		"the PVU formula gives Virginia's example 48%": {"WV: peerless-va", "ixc,WV,pvu,35,2020-01-01\n,WV,pvu,20,2020-01-01", plainRates, intrastate, 2024,
			[]string{"intrastate end_office_switching 52 0.2", "voip end_office_switching 48 0.18"}},
		"a tariff may let the PIU outrank call detail": {"interstate: fcc, WV: own", "ixc,WV,piu,30,2020-01-01",
			"rules: {terminating_jurisdiction: piu}, " + plainRates, terminating, 2024,
			[]string{"interstate end_office_switching 30 0.06", "intrastate end_office_switching 70 0.35"}},
		"no PIU": {"interstate: fcc, WV: airus-wv", "", plainRates, call(carrier.IXC, tariff.Originating, tariff.Access, tariff.Unknown), 2024,
			[]string{"unpriced unknown 100 there is no piu"}},
		"no PLU": {"interstate: fcc, WV: airus-wv", "lec,WV,piu,25,2020-01-01", plainRates, call(carrier.LEC, tariff.Terminating, tariff.Undetermined, tariff.Unknown), 2024,
			[]string{"interstate end_office_switching 25 0.05", "unpriced intrastate 75 there is no plu"}},
		"no interstate tariff to mirror": {"WV: airus-id", "", plainRates, terminating, 2024,
			[]string{"unpriced intrastate 100 the company has no interstate tariff"}},
		"before the known rates": {"WV: airus-wv", "", plainRates, intrastate, 2020,
			[]string{"unpriced intrastate 100 the known rates of airus-wv begin on 2021-07-01"}},
		"before the mirror": {"interstate: fcc, WV: airus-id", "", plainRates, terminating, 2020,
			[]string{"unpriced intrastate 100 the known rates of airus-id begin on 2021-07-01"}},
		"no ILEC area": {"WV: neutral-tandem-wv", "", plainRates, intrastate, 2024,
			[]string{"unpriced intrastate 100 neutral-tandem-wv prices this by ILEC area"}},
		"no ILEC area, before the rates by area begin": {"WV: neutral-tandem-wv", "", plainRates, intrastate, 2022,
			[]string{"unpriced intrastate 100 the known rates", "unpriced intrastate 100 neutral-tandem-wv prices this by ILEC area"}},
		"no transit rate": {"WV: own", "", plainRates, transit, 2024, []string{"unpriced  100 own has no transit rate"}},
	} {
		folder, day := folderWith(t, c.tariffs, c.factors, c.own), calendar.On(c.year, 3, 1)
		s := Bill(folder, calendar.MonthOf(day), []Sum{sumOf(folder, c.class, day, 99*60_000+1)})[0]
		var got []string
		for _, l := range s.Lines {
			got = append(got, fmt.Sprint(l.Jurisdiction, " ", l.Element, " ", l.Quantity, l.Amount))
		}
		for _, u := range s.Unpriced {
			got = append(got, fmt.Sprintf("unpriced %s %s %s", u.Jurisdiction, u.Quantity, u.Cause))
		}
		if !slices.EqualFunc(got, c.want, func(got, want string) bool {
			return got == want || strings.HasPrefix(want, "unpriced") && strings.HasPrefix(got, want)
		}) {
			t.Errorf("%s:\n got %q\nwant %q", name, got, c.want)
		}
	}
}

func TestOverflowOnAGroupThatLeftTheFolder(t *testing.T) {
	folder := folderWith(t, "WV: airus-wv", "", plainRates)
	day := calendar.On(2024, 3, 1)
	folder.Office("E").TrunkGroup("1").Notices = []carrier.Notice{{Notified: day - 16}}
	for group, want := range map[classify.Group]bool{{Switch: "E", ID: "1"}: true, {Switch: "E", ID: "2"}: false, {Switch: "GONE", ID: "1"}: false} {
		class := classify.Class{Direction: tariff.Originating, Overflow: group}
		if got := OverflowCharged(folder, &folder.StateTariffs["WV"].Rules, &class, day); got != want {
			t.Errorf("%v: charged is %v", group, got)
		}
	}
}
