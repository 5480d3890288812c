package report

import (
	"bytes"
	"fmt"
	"io"
	"log"
	"slices"
	"strings"
	"unicode"

	"codeberg.org/go-pdf/fpdf"
	"github.com/go-text/typesetting/di"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/fontscan"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/math/fixed"

	"keywright/internal/text"
)

const family = "Go"

// typesetter writes Latin, Greek and Cyrillic as text. The PDF library
// cannot join, reorder or find fonts for other scripts, so those are shaped
// with the system's fonts and drawn as outlines.
type typesetter struct {
	pdf *fpdf.Fpdf
	// isDry is set while text is only measured.
	isDry   bool
	colour  colour
	size    float64
	builtIn *font.Face
	system  *fontscan.FontMap
	shaper  shaping.HarfbuzzShaper
}

func newDocument(title string) *fpdf.Fpdf {
	pdf := fpdf.New("L", "pt", "Letter", "")
	pdf.AddUTF8FontFromBytes(family, "", goregular.TTF)
	pdf.AddUTF8FontFromBytes(family, "B", gobold.TTF)
	pdf.SetTitle(title, true)
	pdf.SetCreator("Keywright", true)
	pdf.SetAutoPageBreak(false, 0)
	return pdf
}

func newTypesetter(title string) *typesetter {
	face, _ := font.ParseTTF(bytes.NewReader(goregular.TTF)) // it is compiled in
	return &typesetter{pdf: newDocument(title), builtIn: face}
}

func (t *typesetter) ink(c colour) {
	t.colour = c
	t.pdf.SetTextColor(c.r, c.g, c.b)
}

func (t *typesetter) font(style string, size float64) {
	t.pdf.SetFont(family, style, size)
	t.size = size
}

func covers(face *font.Face, r rune) bool {
	_, ok := face.NominalGlyph(r)
	return ok
}

func (t *typesetter) isPlain(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r > unicode.MaxASCII && !covers(t.builtIn, r) })
}

// ResolveFace implements shaping.Fontmap.
func (t *typesetter) ResolveFace(r rune) *font.Face {
	if covers(t.builtIn, r) {
		return t.builtIn
	}
	if t.system == nil {
		t.system = fontscan.NewFontMap(log.New(io.Discard, "", 0))
		_ = t.system.UseSystemFonts("") // with none, characters are spelt out
		t.system.SetQuery(fontscan.Query{Families: []string{fontscan.SansSerif}})
	}
	if face := t.system.ResolveFace(r); face != nil {
		if glyph, ok := face.NominalGlyph(r); ok {
			if _, drawable := face.GlyphData(glyph).(font.GlyphOutline); drawable {
				return face
			}
		}
	}
	return t.builtIn
}

// legible spells out what no font can draw, so that nothing is lost.
func (t *typesetter) legible(s string) string {
	s = text.Printable(s)
	if t.isPlain(s) {
		return s
	}
	var out strings.Builder
	for _, r := range s {
		if covers(t.ResolveFace(r), r) || unicode.In(r, unicode.Cf, unicode.Variation_Selector) {
			out.WriteRune(r)
		} else {
			fmt.Fprintf(&out, "[%U]", r)
		}
	}
	return out.String()
}

// Shaping rounds to its size's units, so it is done large and scaled down.
const shapingSize = 1000

// shape returns a line's runs from left to right.
func (t *typesetter) shape(s string) (runs []shaping.Output) {
	// The mark keeps a line that starts with a right-to-left name left-to-right.
	runes := []rune("\u200e" + s)
	input := shaping.Input{Text: runes, RunEnd: len(runes), Direction: di.DirectionLTR, Size: fixed.I(shapingSize)}
	rightToLeftFrom := 0
	for _, part := range new(shaping.Segmenter).Split(input, t) {
		if part.Direction == di.DirectionRTL {
			runs = slices.Insert(runs, rightToLeftFrom, t.shaper.Shape(part))
		} else {
			runs = append(runs, t.shaper.Shape(part))
			rightToLeftFrom = len(runs)
		}
	}
	return runs
}

func (t *typesetter) points(v fixed.Int26_6) float64 { return float64(v) / 64 * t.size / shapingSize }

func (t *typesetter) width(s string) (width float64) {
	if t.isPlain(s) {
		return t.pdf.GetStringWidth(s)
	}
	for _, run := range t.shape(s) {
		width += t.points(run.Advance)
	}
	return width
}

// wrap breaks at spaces, and inside a word only where it is too wide alone.
func (t *typesetter) wrap(s string, width float64) (lines []string) {
	s = t.legible(s)
	if t.width(s) <= width {
		return []string{s}
	}
	line := ""
	for word := range strings.FieldsSeq(s) {
		if longer := strings.TrimPrefix(line+" "+word, " "); t.width(longer) <= width {
			line = longer
			continue
		}
		if line != "" {
			lines = append(lines, line)
			line = ""
		}
		for _, r := range word {
			if line != "" && !unicode.IsMark(r) && t.width(line+string(r)) > width {
				lines = append(lines, line)
				line = ""
			}
			line += string(r)
		}
	}
	return append(lines, line)
}

func (t *typesetter) draw(x, baseline float64, s string) {
	if t.isDry || s == "" {
		return
	}
	s = t.legible(s)
	if t.isPlain(s) {
		t.pdf.Text(x, baseline, s)
		return
	}
	t.pdf.SetFillColor(t.colour.r, t.colour.g, t.colour.b)
	defer t.pdf.SetFillColor(black.r, black.g, black.b)
	for _, run := range t.shape(s) {
		for _, glyph := range run.Glyphs {
			outline, ok := run.Face.GlyphData(glyph.GlyphID).(font.GlyphOutline)
			if ok && len(outline.Segments) > 0 {
				scale := t.size / float64(run.Face.Upem())
				t.outline(outline, x+t.points(glyph.XOffset), baseline-t.points(glyph.YOffset), scale)
			}
			x += t.points(glyph.XAdvance)
		}
	}
}

// twoThirds is that much of the way from one point to another.
func twoThirds(from, to fpdf.PointType) fpdf.PointType {
	return fpdf.PointType{X: (from.X + 2*to.X) / 3, Y: (from.Y + 2*to.Y) / 3}
}

func (t *typesetter) outline(glyph font.GlyphOutline, x, y, scale float64) {
	var at fpdf.PointType
	for _, segment := range glyph.Segments {
		var p [3]fpdf.PointType
		for i, arg := range segment.ArgsSlice() {
			p[i] = fpdf.PointType{X: x + float64(arg.X)*scale, Y: y - float64(arg.Y)*scale}
		}
		switch segment.Op {
		case opentype.SegmentOpMoveTo:
			t.pdf.MoveTo(p[0].X, p[0].Y)
		case opentype.SegmentOpLineTo:
			t.pdf.LineTo(p[0].X, p[0].Y)
		case opentype.SegmentOpQuadTo: // PDF has only cubic curves
			first := twoThirds(at, p[0])
			second := twoThirds(p[1], p[0])
			t.pdf.CurveBezierCubicTo(first.X, first.Y, second.X, second.Y, p[1].X, p[1].Y)
		case opentype.SegmentOpCubeTo:
			t.pdf.CurveBezierCubicTo(p[0].X, p[0].Y, p[1].X, p[1].Y, p[2].X, p[2].Y)
		}
		at = p[len(segment.ArgsSlice())-1]
	}
	t.pdf.DrawPath("F")
}
