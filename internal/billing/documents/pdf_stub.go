package documents

// A stub is the part of the face that a payer tears off, and sends back with a check.
type stub struct {
	Blocks []block
	Facts  []fact
}

// stub sets a remittance stub at the foot of the page, or of the next if there is no room.
func (p *printer) stub(s *stub) {
	const rowHeight, head, width = 17.0, 24.0, textWidth / 3
	height := rowHeight * float64(len(s.Facts))
	for _, b := range s.Blocks {
		height = max(height, p.block(b, 0, width, false))
	}
	top := max(textEnd-height-head, margin)
	if p.y+10 > top {
		p.newPage()
	}
	p.y = top
	p.pdf.SetDashPattern([]float64{4, 3}, 0)
	p.line(soft, 0.6)
	p.pdf.SetDashPattern(nil, 0)
	p.font(regular, 7.5, soft)
	p.write(margin, p.y+padding, textWidth, []string{"Remittance stub: please detach it, and return it with your payment."}, false)
	p.y += head
	for i, b := range s.Blocks {
		p.block(b, margin+width*float64(i), width, true)
	}
	const x, labelWidth = margin + 2*width, 75
	for _, f := range s.Facts {
		p.font(regular, 8, soft)
		p.write(x, p.y+1, width, []string{f.Label}, false)
		p.font(bold, 9, ink)
		p.shrink(f.Value, width-labelWidth)
		p.write(x, p.y, width, []string{printable(f.Value)}, true)
		if f.Value == "" {
			p.pdf.Line(x+labelWidth, p.y+11, x+width, p.y+11)
		}
		p.y += rowHeight
	}
}
