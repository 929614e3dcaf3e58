package billing

import (
	"maps"
	"strings"
	"testing"
	"testing/fstest"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/usage"
)

var chargedFiles = map[string]string{
	"tollgate.yaml":    "company: {name: X, time_zone: UTC}\ntariffs: {ID: airus-id}",
	"offices.csv":      "clli,type,owner,state\nE,end_office,company,ID",
	"customers.csv":    "id,name,kind\nixc,Long Distance,ixc",
	"trunk_groups.csv": "switch,id,customer\nE,1,ixc",
	"facilities.csv":   "id,customer,item,to_office,start,piu\nF1,ixc,entrance_facility_ds1,E,2024-03-02,0",
	"charges.csv":      "date,customer,state,item,rate,description\n2024-03-20,ixc,ID,other,40,Survey",
	"contracts.csv":    "id,customer,state,item,rate,start\nC1,ixc,ID,end_office_switching,0.5,2024-01-01",
	"options.csv":      "customer,state,option,start\nixc,ID,recording,2024-01-01",
	"outages.csv":      "facility,from,to,requested\nF1,2024-03-10 00:00,2024-03-13 00:00,2024-03-14",
}

var march = calendar.MonthOf(calendar.On(2024, 3, 1))

// draftMarch bills one call under some files.
func draftMarch(t *testing.T, files map[string]string) (*carrier.Folder, []invoice.Invoice) {
	dir := fstest.MapFS{}
	for name, text := range files {
		dir[name] = &fstest.MapFile{Data: []byte(text + "\n")}
	}
	folder, err := carrier.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	seized := cdr.At(march.First.Time())
	call := &cdr.Record{
		Switch: "E", Egress: "1", Calling: "2083450100", Called: "2087330100", SeizedAt: seized, AnsweredAt: seized, ReleasedAt: seized + 600_000,
	}
	class, _ := classify.New(folder).Classify(call)
	sum := usage.SumOf(newPricer(folder).card(&class, march.First), call, folder.Company.Zone)
	return folder, invoice.Draft(folder, march, statementsFrom(folder, march, []store.CardSum{{Sum: sum}}))
}

func settled(t *testing.T, h invoice.History, folder *carrier.Folder, month calendar.Period, drafts []invoice.Invoice) []invoice.Invoice {
	invoices, err := h.Settle(folder, month, drafts)
	if err != nil || len(invoices) != 1 || len(invoices[0].Unpriced) > 0 {
		t.Fatalf("%s settles to %+v, with the error %v", month, invoices, err)
	}
	return invoices
}

func TestAFileThatHasGoneIsNamedForItsOwnChargesOnly(t *testing.T) {
	folder, drafts := draftMarch(t, chargedFiles)
	issued := settled(t, invoice.History{}, folder, march, drafts)
	issued[0].Number = "INV-1"
	voided := []invoice.Invoice{issued[0], invoice.CreditMemo(issued, &issued[0], march.BillDate(), "wrong")}

	for _, c := range []struct{ gone, emptied []string }{
		{gone: []string{"charges.csv"}},
		{gone: []string{"contracts.csv"}},
		{gone: []string{"options.csv"}},
		{gone: []string{"outages.csv"}},
		{gone: []string{"facilities.csv"}, emptied: []string{"outages.csv"}},
		{emptied: []string{"charges.csv", "contracts.csv", "options.csv", "outages.csv", "facilities.csv"}},
	} {
		files := maps.Clone(chargedFiles)
		for _, name := range c.gone {
			delete(files, name)
		}
		for _, name := range c.emptied {
			files[name], _, _ = strings.Cut(files[name], "\n")
		}
		folder, drafts := draftMarch(t, files)
		adjusting := invoice.History{Issued: issued, Reworked: []invoice.Rework{{Period: march, Drafts: drafts}}}
		for how, refused := range map[string]Refused{
			"adjusted":  reversals(folder, settled(t, adjusting, folder, march.Add(1), nil)),
			"corrected": reversals(folder, settled(t, invoice.History{Issued: voided}, folder, march, drafts), voided...),
		} {
			if len(refused) != len(c.gone) || c.gone != nil && !strings.HasPrefix(refused[0].Problem, c.gone[0]+" has gone") {
				t.Errorf("with %v gone and March %s, the refusals are %+v", c.gone, how, []Refusal(refused))
			}
		}
	}
}

func TestAFileThatWasNeverThereRefusesNoOtherAdjustment(t *testing.T) {
	files := maps.Clone(chargedFiles)
	for _, name := range []string{"charges.csv", "contracts.csv", "options.csv", "outages.csv"} {
		delete(files, name)
	}
	folder, drafts := draftMarch(t, files)
	issued := settled(t, invoice.History{}, folder, march, drafts)
	if !issued[0].Sum(invoice.OneTime).IsPositive() {
		t.Fatal("there is no installation to adjust")
	}
	files["facilities.csv"] = strings.Replace(files["facilities.csv"], "2024-03-02", "2024-03-09", 1)
	folder, drafts = draftMarch(t, files)
	adjusting := invoice.History{Issued: issued, Reworked: []invoice.Rework{{Period: march, Drafts: drafts}}}
	if refused := reversals(folder, settled(t, adjusting, folder, march.Add(1), nil)); refused != nil {
		t.Error(refused)
	}
}
