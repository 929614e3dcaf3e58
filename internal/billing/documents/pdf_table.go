package documents

// header is the style of a table's column names, which only the PDF sets as a row.
const header style = "header"

// mostLines keeps a row within a page. The other formats have the whole text.
const mostLines = 40

// table sets a table, repeating its title, header and current heading on each new page.
func (p *printer) table(t table, size float64) {
	const titleHeight, gap = 16, 18
	var head, group row
	head.Style = header
	for _, c := range t.Columns {
		head.Cells = append(head.Cells, c.Name)
	}
	height := func(r row) float64 { return p.row(t, r, size, false) }
	title := func(text string) {
		p.font(bold, 11, accent)
		p.y += p.write(margin, p.y, textWidth, []string{text}, false) + 2
	}
	// needs is the room for a row and those that must not be parted from it.
	needs := func(i int) float64 {
		room := height(t.Rows[i])
		for ; i+1 < len(t.Rows) && (t.Rows[i].Style == heading || t.Rows[i+1].Style == subtotal || t.Rows[i+1].Style == grand); i++ {
			room += height(t.Rows[i+1])
		}
		return room
	}
	if p.y > margin {
		p.y += gap
	}
	opening := 2*titleHeight + height(head) + needs(0)
	for _, r := range t.Rows[1:min(len(t.Rows), 4)] {
		opening += height(r)
	}
	if p.y > margin && p.y+opening > textEnd {
		p.newPage()
	}
	p.pdf.Bookmark(t.Title, 0, p.y)
	if title(t.Title); t.Note != "" {
		p.font(regular, 7.5, soft)
		p.paragraph(t.Note)
		p.y += 2
	}
	p.row(t, head, size, true)
	for i, r := range t.Rows {
		if i > 0 && p.y+needs(i) > textEnd {
			p.newPage()
			title(t.Title + ", continued")
			if p.row(t, head, size, true); r.Style != heading && group.Cells != nil {
				p.row(t, row{heading, []string{group.Cells[0] + ", continued"}}, size, true)
			}
		}
		if r.Style == heading {
			group = r
			p.pdf.Bookmark(printable(r.Cells[0]), 1, p.y)
		}
		p.row(t, r, size, true)
	}
}

// row returns a row's height, and sets it if asked to.
func (p *printer) row(t table, r row, size float64, set bool) float64 {
	weight, shade := bold, ink
	switch r.Style {
	case plain:
		weight = regular
	case header:
		size, shade = min(size, 8), soft
	}
	p.font(weight, size, shade)
	cells := t.place(r)
	inner := func(c cell) float64 { return textWidth*float64(c.Width)/100 - 2*padding }
	lines, most := make([][]string, len(cells)), 1
	for i, c := range cells {
		width := inner(c)
		if c.Right && r.Style != header {
			width = textWidth // a figure shrinks, and never breaks
		}
		if lines[i] = p.wrap(c.Text, width); len(lines[i]) > mostLines {
			lines[i] = append(lines[i][:mostLines-1], "…")
		}
		most = max(most, len(lines[i]))
	}
	height := float64(most)*size*leading + 0.55*size
	if !set {
		return height
	}
	switch r.Style {
	case heading:
		p.fill(margin, textWidth, height, tint)
	case grand:
		p.line(accent, 1)
	}
	x := margin
	for i, c := range cells {
		for _, line := range lines[i] {
			p.font(weight, size, shade)
			p.shrink(line, inner(c))
		}
		p.write(x+padding, p.y+0.25*size, inner(c), lines[i], c.Right)
		x += inner(c) + 2*padding
	}
	switch p.y += height; r.Style {
	case header:
		p.line(accent, 0.6)
	case plain, subtotal:
		p.line(rule, 0.3)
	}
	return height
}
