package console

import (
	"fmt"
	"net/http"
	"strings"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/services/console/internal/table"
)

var compareAction = &action[billing.Difference]{
	name: "compare", title: "Compare a rate change", section: "/tariffs",
	about: "A month's calls are billed as things are, and with usage rates changed. Nothing is stored.",
	fields: []field{
		periodField,
		{Name: "rates", Label: "Change in rates", Hint: "Write a percent, such as -33% or +2.5%.", Type: "text", Required: true},
		{Name: "jurisdiction", Label: "Jurisdiction", Hint: "Leave it empty for all.", Type: "select", Empty: "all",
			options: func(*request) []string { return billing.Jurisdictions }},
		{Name: "element", Label: "Rate element", Hint: "Leave it empty for all.", Type: "select", Empty: "all",
			options: func(q *request) []string { return billing.Elements(q.folder) }},
	},
	columns: []table.Column[billing.Difference]{
		table.Text("customer", func(d *billing.Difference) any { return d.Customer }).OffPage(),
		table.Customer("customer_name", func(d *billing.Difference) any { return d.Customer }).As("Customer"),
		table.Text("state", func(d *billing.Difference) any { return d.State }).Minor(),
		table.Text("element", func(d *billing.Difference) any { return d.Element }).OffPage(),
		table.Text("element", func(d *billing.Difference) any { return invoice.Title(d.Element) }).PageOnly(),
		table.Text("cause", func(d *billing.Difference) any { return d.Cause }).OffPage(),
		table.Money("before", func(d *billing.Difference) any { return d.Before }).Sum().Minor(),
		table.Money("after", func(d *billing.Difference) any { return d.After }).Sum().Minor(),
		table.Money("difference", func(d *billing.Difference) any { return d.After.Sub(d.Before) }).Sum(),
	},
	run: compare,
}

func compare(q *request, _ bool) (*outcome[billing.Difference], error) {
	month, err := q.month()
	if err != nil {
		return nil, err
	}
	proposal := billing.Proposal{Jurisdiction: q.get("jurisdiction"), Element: q.get("element")}
	// The field says that it is a percent, so the sign may be left out.
	if proposal.Percent, err = billing.ParsePercent(strings.TrimSuffix(q.get("rates"), "%") + "%"); err == nil {
		err = proposal.Check(q.folder)
	}
	if err != nil {
		return nil, refuse(http.StatusBadRequest, "%s", sentence(err.Error()))
	}
	c, err := q.books.Compare(q.ctx, month, proposal)
	if err != nil {
		return nil, err
	}
	o := &outcome[billing.Difference]{rows: c.Differences}
	o.Summary = fmt.Sprintf("%s would come to %s, where it is %s.", monthName(month), words.Dollars(c.Proposed), words.Dollars(c.Now))
	o.Facts = []fact{
		{"As things are", words.Dollars(c.Now), "the month's own charges"}, {"As proposed", words.Dollars(c.Proposed), ""},
		{"Difference", words.Dollars(c.Proposed.Sub(c.Now)), changeFrom(c.Now, c.Proposed)},
	}
	o.warn(c.Warnings)
	return o, nil
}
