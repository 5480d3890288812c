package report

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// binder joins the PDF library's documents into one, as they are finished. The
// library keeps a whole document in memory, and a fleet's has thousands of pages.
//
// A volume's objects are copied under new numbers, and its page tree becomes a
// branch of one root (ISO 32000-1, 7.5 and 7.7.3).
type binder struct {
	out     io.Writer
	written int64
	// offsets has the place of each object, by its number less 1.
	offsets []int64
	// trees are the volumes' page trees, and info is the first one's description.
	trees []string
	info  int
	err   error
}

// The first two objects of the whole, which are written last.
const rootTree, catalog = 1, 2

var (
	reference = regexp.MustCompile(`(\d+) 0 (R|obj)\b`)
	xrefEntry = regexp.MustCompile(`(?m)^(\d{10}) 00000 n`)
	infoEntry = regexp.MustCompile(`/Info (\d+) 0 R`)
)

var errVolume = errors.New("the PDF's pages could not be joined; save the report as xlsx or CSV")

func (b *binder) fail(err error) { b.err = cmp.Or(b.err, err) }

func (b *binder) write(data []byte) {
	if b.err == nil {
		_, b.err = b.out.Write(data)
		b.written += int64(len(data))
	}
}

func (b *binder) printf(format string, args ...any) { b.write(fmt.Appendf(nil, format, args...)) }

func number(digits []byte) int {
	n, _ := strconv.Atoi(string(digits)) // a pattern has matched them
	return n
}

func (b *binder) add(volume []byte) {
	end := bytes.LastIndex(volume, []byte("\nxref\n")) + 1
	entries := xrefEntry.FindAllSubmatch(volume[end:], -1)
	info := infoEntry.FindSubmatch(volume[end:])
	if end == 0 || entries == nil || info == nil {
		b.fail(errVolume)
		return
	}
	var starts []int
	for _, entry := range entries {
		starts = append(starts, number(entry[1]))
	}
	bounds := append(slices.Sorted(slices.Values(starts)), end)
	if b.offsets == nil {
		b.write(volume[:bounds[0]])
		b.offsets = make([]int64, catalog)
		b.info = catalog + number(info[1])
	}
	base := len(b.offsets)
	for i, start := range starts {
		place, _ := slices.BinarySearch(bounds, start)
		object := volume[start:bounds[place+1]]
		b.offsets = append(b.offsets, b.written)
		b.copyObject(object, base, base+i+1)
	}
}

// copyObject renumbers an object's dictionary, and leaves its stream alone.
func (b *binder) copyObject(object []byte, base, id int) {
	split := bytes.Index(object, []byte("\nstream\n"))
	if split < 0 {
		split = len(object)
	}
	head := reference.ReplaceAllFunc(object[:split], func(old []byte) []byte {
		digits, rest, _ := bytes.Cut(old, []byte(" "))
		return fmt.Appendf(nil, "%d %s", base+number(digits), rest)
	})
	const tree = "/Type /Pages\n"
	if bytes.Contains(head, []byte(tree)) {
		head = bytes.Replace(head, []byte(tree), fmt.Appendf(nil, "%s/Parent %d 0 R\n", tree, rootTree), 1)
		b.trees = append(b.trees, fmt.Sprint(id, " 0 R"))
	}
	b.write(head)
	b.write(object[split:])
}

func (b *binder) finish(pages int) error {
	if b.trees == nil {
		b.fail(errVolume)
		return b.err
	}
	b.offsets[rootTree-1] = b.written
	b.printf("%d 0 obj\n<</Type /Pages /Kids [%s] /Count %d>>\nendobj\n", rootTree, strings.Join(b.trees, " "), pages)
	b.offsets[catalog-1] = b.written
	b.printf("%d 0 obj\n<</Type /Catalog /Pages %d 0 R>>\nendobj\n", catalog, rootTree)

	xref := b.written
	b.printf("xref\n0 %d\n0000000000 65535 f \n", len(b.offsets)+1)
	for _, offset := range b.offsets {
		b.printf("%010d 00000 n \n", offset)
	}
	b.printf("trailer\n<</Size %d /Root %d 0 R /Info %d 0 R>>\n", len(b.offsets)+1, catalog, b.info)
	b.printf("startxref\n%d\n%%%%EOF\n", xref)
	return b.err
}
