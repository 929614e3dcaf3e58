package console

import (
	"tollgate.example/tollgate/internal/billing/loads"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/services/console/internal/table"
)

func loadStatus(l *store.Load) string {
	switch {
	case l.Withdrawn:
		return "withdrawn"
	case l.Replace:
		return "corrections"
	}
	return "loaded"
}

func withdrawLink(l *store.Load) string {
	if l.Withdrawn {
		return ""
	}
	return actionLink("withdraw", "load", store.ReceiptID(l.ID))
}

var loadColumns = []table.Column[store.Load]{
	table.Prose("source", func(l *store.Load) any { return l.Source }).To(func(l *store.Load) string { return link("/loads", "source", l.Source) }),
	table.Text("load", func(l *store.Load) any { return store.ReceiptID(l.ID) }).OffPage(),
	table.Instant("received_at", func(l *store.Load) any { return l.ReceivedAt }).As("Received"),
	table.Text("format", func(l *store.Load) any { return l.Format }).Minor(),
	table.Count("records", func(l *store.Load) any { return l.Records }).Minor(),
	table.Count("new", func(l *store.Load) any { return l.New }).Minor(),
	table.Count("repeated", func(l *store.Load) any { return l.Repeated }).Minor(),
	table.Count("different", func(l *store.Load) any { return l.Different }).Minor(),
	table.Count("rejected", func(l *store.Load) any { return l.Rejected }).Minor(),
	table.Count("halves", func(l *store.Load) any { return l.Halves }).OffPage(),
	table.Badge("status", func(l *store.Load) any { return loadStatus(l) }),
	table.Button("Withdraw", withdrawLink),
}

var allLoads = &listing[store.Load]{
	name: "loads", title: "Loads", params: []string{"source"}, pageRows: 50, columns: loadColumns,
	about: "Newest first. A load is one pass over a file or a request.", empty: "No load has come from this source.",
	page: func(q *request, after string, limit int) ([]store.Load, string, error) {
		skip, err := offset(after)
		if err != nil {
			return nil, "", err
		}
		rows, err := loads.List(q.ctx, q.books, store.LoadFilter{Source: q.get("source"), Limit: skip + limit + 1})
		rows, next := pageOf(rows, skip, limit)
		return rows, next, err
	},
	stream: func(q *request, each func(*store.Load) error) error {
		rows, err := loads.List(q.ctx, q.books, store.LoadFilter{Source: q.get("source")})
		for i := 0; i < len(rows) && err == nil; i++ {
			err = each(&rows[i])
		}
		return err
	},
}

var latestLoads = &listing[store.Load]{
	name: "latest-loads", title: "The latest loads", pageRows: 50, columns: loadColumns,
	about: "A load is one pass over a file or a request. These are the last three from each source; open a source for the rest.",
	empty: "Nothing has been loaded yet.",
	rows: func(q *request) ([]store.Load, error) {
		ids, err := q.db.LatestLoads(q.ctx, 3, 1000)
		if len(ids) == 0 {
			return nil, err
		}
		return loads.List(q.ctx, q.books, store.LoadFilter{IDs: ids})
	},
}

func loadsPage(q *request) (*page, error) {
	p := &page{template: "loads", Section: "/loads", Title: "Loads"}
	p.Actions = []anchor{{Text: "Upload calls", Link: actionLink("upload"), Primary: true}}
	source := q.get("source")
	if source == "" {
		p.Parts = map[string]any{"Loads": latestLoads.show(q)}
		return p, nil
	}
	p.Title, p.Trail = source, []anchor{{Text: "Loads", Link: "/loads"}}
	p.Actions = []anchor{
		{Text: "Dismiss its rejects", Link: actionLink("dismiss", "source", source)},
		{Text: "Withdraw them all", Link: actionLink("withdraw", "source", source)},
	}
	p.Parts = map[string]any{"Loads": allLoads.show(q)}
	return p, nil
}
