package documents

import (
	"bytes"
	"fmt"
	"strings"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"

	"tollgate.example/tollgate/pkg/calendar"
)

// Lengths are in points, on US Letter.
const (
	margin    = 40.0
	textWidth = 612 - 2*margin
	textEnd   = 792 - 52.0
	padding   = 3.0
	leading   = 1.25
	regular   = ""
	bold      = "B"
)

type color struct{ r, g, b int }

var (
	ink, soft, accent = color{27, 36, 48}, color{86, 98, 112}, color{31, 58, 95}
	tint, rule        = color{238, 242, 247}, color{213, 219, 227}
	white, red        = color{255, 255, 255}, color{164, 38, 44}
)

// A printer sets a layout down the page, from y.
type printer struct {
	pdf     *fpdf.Fpdf
	y, size float64
	// set is the type in use on the page. The library writes out each request for one, even if nothing changes.
	set typeStyle
}

type typeStyle struct {
	weight string
	size   float64
	color  color
}

func (l layout) pdf(dated calendar.Date) ([]byte, error) {
	p := &printer{pdf: fpdf.New("P", "pt", "Letter", "")}
	// The library writes into the font that it is given.
	p.pdf.AddUTF8FontFromBytes("go", regular, bytes.Clone(goregular.TTF))
	p.pdf.AddUTF8FontFromBytes("go", bold, bytes.Clone(gobold.TTF))
	p.pdf.SetTitle(printable(l.Footer), true)
	p.pdf.SetAuthor(printable(l.Company), true)
	p.pdf.SetCreationDate(dated.Time())
	p.pdf.SetModificationDate(dated.Time())
	p.pdf.SetCatalogSort(true)
	p.pdf.SetAutoPageBreak(false, 0)

	p.face(l)
	if len(l.Details) > 0 {
		p.newPage()
	}
	for _, t := range l.Details {
		p.table(t, 7.5)
	}
	pages := p.pdf.PageCount()
	for page := 1; page <= pages; page++ {
		p.pdf.SetPage(page)
		p.y, p.set = textEnd+14, typeStyle{}
		p.line(rule, 0.5)
		p.font(regular, 7.5, soft)
		p.write(margin, p.y+padding, textWidth-70, p.wrap(l.Footer, textWidth-70)[:1], false)
		p.write(margin, p.y+padding, textWidth, []string{fmt.Sprintf("Page %d of %d", page, pages)}, true)
	}
	var out bytes.Buffer
	err := p.pdf.Output(&out)
	return out.Bytes(), err
}

func (p *printer) newPage() {
	p.pdf.AddPage()
	p.y = margin
}

func (p *printer) font(style string, size float64, c color) {
	if wanted := (typeStyle{style, size, c}); wanted != p.set {
		p.size, p.set = size, wanted
		p.pdf.SetFont("go", style, size)
		p.pdf.SetTextColor(c.r, c.g, c.b)
	}
}

func (p *printer) line(c color, weight float64) {
	p.pdf.SetDrawColor(c.r, c.g, c.b)
	p.pdf.SetLineWidth(weight)
	p.pdf.Line(margin, p.y, margin+textWidth, p.y)
}

func (p *printer) fill(x, width, height float64, c color) {
	p.pdf.SetFillColor(c.r, c.g, c.b)
	p.pdf.Rect(x, p.y, width, height, "F")
}

// wrap breaks text into lines that fit: at spaces, and within a word only if it is too long alone.
func (p *printer) wrap(text string, width float64) (lines []string) {
	fits := func(text string) bool { return p.pdf.GetStringWidth(text) <= width }
	for paragraph := range strings.SplitSeq(text, "\n") {
		line := printable(paragraph)
		for !fits(line) {
			end, space := 0, 0
			for i, r := range line {
				if end > 0 && !fits(line[:i]) {
					break
				}
				if end = i; r == ' ' {
					space = i
				}
			}
			if space > 0 {
				end = space
			}
			lines, line = append(lines, line[:end]), strings.TrimLeft(line[end:], " ")
		}
		lines = append(lines, line)
	}
	return lines
}

// write sets lines in a box whose top is at y, and returns their height.
func (p *printer) write(x, y, width float64, lines []string, right bool) float64 {
	for i, line := range lines {
		at := x
		if right {
			at += width - p.pdf.GetStringWidth(line)
		}
		if line != "" {
			p.pdf.Text(at, y+p.size*(float64(i)*leading+0.95), line)
		}
	}
	return float64(len(lines)) * p.size * leading
}

// shrink makes the type small enough for a figure to stay on one line.
func (p *printer) shrink(text string, width float64) {
	if wide := p.pdf.GetStringWidth(printable(text)); wide > width {
		p.set = typeStyle{}
		p.pdf.SetFontSize(p.size * width / wide)
	}
}

func (p *printer) paragraph(text string) {
	for _, line := range p.wrap(text, textWidth) {
		if p.y+p.size*leading > textEnd {
			p.newPage()
		}
		p.y += p.write(margin, p.y, textWidth, []string{line}, false)
	}
}

func (p *printer) face(l layout) {
	p.newPage()
	p.font(regular, 16, accent)
	room := textWidth - p.pdf.GetStringWidth(l.Title) - 20
	p.write(margin, p.y, textWidth, []string{l.Title}, true)
	p.font(bold, 16, accent)
	p.y += p.write(margin, p.y, room, p.wrap(l.Company, room), false) + 6
	p.line(accent, 2)
	p.y += 14
	if l.Notice != "" {
		p.font(bold, 9, red)
		p.paragraph(l.Notice)
		p.y += 10
	}

	const inset, keyHeight = 10, 42
	width := textWidth / float64(len(l.Key))
	for i, f := range l.Key {
		x, ground, label, value := margin+width*float64(i), tint, soft, ink
		if i == len(l.Key)-1 {
			ground, label, value = accent, white, white
		}
		p.fill(x, width, keyHeight, ground)
		p.font(regular, 8, label)
		p.write(x+inset, p.y+7, width, []string{f.Label}, false)
		p.font(bold, 12, value)
		p.shrink(f.Value, width-2*inset)
		p.write(x+inset, p.y+19, width, []string{printable(f.Value)}, false)
	}
	p.y += keyHeight + 16

	width = textWidth / float64(len(l.Blocks))
	var height float64
	for i, b := range l.Blocks {
		height = max(height, p.block(b, margin+width*float64(i), width, true))
	}
	p.y += height
	for _, t := range l.Face {
		p.table(t, 9)
	}
	p.y += 18
	p.font(regular, 8, soft)
	for _, term := range l.Terms {
		p.paragraph(term)
	}
	if l.Stub != nil {
		p.stub(l.Stub)
	}
}

// block returns the height of a block, and sets it at x if asked to.
func (p *printer) block(b block, x, width float64, set bool) (height float64) {
	const gutter = 10
	add := func(lines []string) {
		if set {
			p.write(x, p.y+height, width, lines, false)
		}
		height += float64(len(lines)) * p.size * leading
	}
	p.font(regular, 8, soft)
	add([]string{b.Heading})
	height += 2
	weight := bold
	for _, line := range b.Lines {
		p.font(weight, 9, ink)
		add(p.wrap(line, width-gutter))
		weight = regular
	}
	return height
}
