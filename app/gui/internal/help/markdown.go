package help

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2/widget"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	tables "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

// block is a heading, a paragraph, a list's item or a table's row.
type block struct {
	// anchor is set for a heading.
	anchor   string
	segments []widget.RichTextSegment
	// links stand under the words, since Fyne cannot wrap a line at one.
	links []link
	// isCommands is set for what is typed in a terminal.
	isCommands bool
	// isWarning is set for what the page puts in a block quote.
	isWarning bool
}

func (b *block) String() string {
	var words strings.Builder
	for _, segment := range b.segments {
		words.WriteString(segment.Textual())
	}
	return words.String()
}

// link leads to a place in the manual.
type link struct{ words, place string }

// page turns Markdown into blocks. Fyne's own reader knows no tables, and its links open a browser.
type page struct {
	source []byte
	blocks []*block
}

func parse(source []byte) []*block {
	markdown := goldmark.New(
		goldmark.WithExtensions(extension.Table),
		goldmark.WithParserOptions(parser.WithAutoHeadingID()),
	)
	p := &page{source: source}
	p.addBlocks(markdown.Parser().Parse(text.NewReader(source)), "")
	return p.blocks
}

func (p *page) begin() *block {
	b := &block{}
	p.blocks = append(p.blocks, b)
	return b
}

func (b *block) write(words string, style widget.RichTextStyle) {
	if n := len(b.segments); n > 0 {
		if last, isText := b.segments[n-1].(*widget.TextSegment); isText && last.Style == style {
			last.Text += words
			return
		}
	}
	b.segments = append(b.segments, &widget.TextSegment{Text: words, Style: style})
}

// addBlocks puts a list's bullet before the first.
func (p *page) addBlocks(parent ast.Node, bullet string) {
	for node := parent.FirstChild(); node != nil; node = node.NextSibling() {
		switch node := node.(type) {
		case *ast.Heading:
			p.addHeading(node)
		case *ast.FencedCodeBlock, *ast.CodeBlock:
			code := strings.TrimRight(string(node.Lines().Value(p.source)), "\n")
			b := p.begin()
			b.write(code, widget.RichTextStyleCodeBlock)
			program, _, _ := strings.Cut(code, " ")
			b.isCommands = program == "kwctl"
		case *ast.Blockquote:
			first := len(p.blocks)
			p.addBlocks(node, bullet)
			for _, b := range p.blocks[first:] {
				b.isWarning = true
			}
		case *ast.List:
			p.addList(node)
		case *tables.Table:
			p.addTable(node)
		case *ast.Paragraph, *ast.TextBlock:
			if _, isPicture := node.FirstChild().(*ast.Image); !isPicture {
				b := p.begin()
				b.write(bullet, widget.RichTextStyleInline)
				p.addWords(b, node, widget.RichTextStyleInline)
			}
		default:
			p.addBlocks(node, bullet)
		}
		bullet = ""
	}
}

func (p *page) addHeading(heading *ast.Heading) {
	b := p.begin()
	id, _ := heading.AttributeString("id")
	b.anchor = fmt.Sprintf("%s", id)
	style := widget.RichTextStyleSubHeading
	if heading.Level == 1 {
		style = widget.RichTextStyleHeading
	}
	b.write(p.plain(heading), style)
}

func (p *page) addList(list *ast.List) {
	number := list.Start
	for item := list.FirstChild(); item != nil; item = item.NextSibling() {
		bullet := "•  "
		if list.IsOrdered() {
			bullet = fmt.Sprintf("%d.  ", number)
		}
		p.addBlocks(item, bullet)
		number++
	}
}

// addTable gives each row as its first cell in bold, over the others, each after its column's title.
func (p *page) addTable(table *tables.Table) {
	header := table.FirstChild()
	for row := header.NextSibling(); row != nil; row = row.NextSibling() {
		b := p.begin()
		p.addWords(b, row.FirstChild(), widget.RichTextStyleStrong)
		title := header.FirstChild()
		for cell := row.FirstChild().NextSibling(); cell != nil; cell = cell.NextSibling() {
			title = title.NextSibling()
			if !cell.HasChildren() {
				continue
			}
			b.write("\n", widget.RichTextStyleInline)
			if title.HasChildren() {
				b.write(p.plain(title)+": ", widget.RichTextStyleEmphasis)
			}
			p.addWords(b, cell, widget.RichTextStyleInline)
		}
	}
}

func (p *page) addWords(b *block, parent ast.Node, style widget.RichTextStyle) {
	for node := parent.FirstChild(); node != nil; node = node.NextSibling() {
		switch node := node.(type) {
		case *ast.CodeSpan:
			b.write(p.plain(node), widget.RichTextStyleCodeInline)
		case *ast.Emphasis:
			inner := widget.RichTextStyleEmphasis
			if node.Level > 1 {
				inner = widget.RichTextStyleStrong
			}
			p.addWords(b, node, inner)
		case *ast.Link:
			p.addLink(b, node, style)
		default:
			b.write(p.plain(node), style)
		}
	}
}

// addLink keeps only the words of one that leads out of the manual.
func (p *page) addLink(b *block, node *ast.Link, style widget.RichTextStyle) {
	p.addWords(b, node, style)
	place := string(node.Destination)
	name, _, _ := strings.Cut(place, "#")
	if name == "" || slices.Contains(pages, name) {
		b.links = append(b.links, link{words: p.plain(node), place: place})
	}
}

// plain is a node's words, on one line.
func (p *page) plain(node ast.Node) string {
	switch node := node.(type) {
	case *ast.Text:
		words := node.Value(p.source)
		if !node.IsRaw() {
			words = util.UnescapePunctuations(words)
		}
		if node.SoftLineBreak() {
			return string(words) + " "
		}
		return strings.ReplaceAll(string(words), "\n", " ")
	case *ast.AutoLink:
		return string(node.Label(p.source))
	}
	var words strings.Builder
	for child := node.FirstChild(); child != nil; child = child.NextSibling() {
		words.WriteString(p.plain(child))
	}
	return words.String()
}
