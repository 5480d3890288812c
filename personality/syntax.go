package personality

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"unicode"

	"keywright/internal/limit"
	"keywright/internal/remark"
	"keywright/internal/text"
)

// Text that is pasted from a web page or a word processor has spaces that YAML takes for letters.
const (
	noBreakSpace = "a no-break space, which looks like a space and is not one"
	retypeSpace  = "type ordinary spaces in its place"
)

func isOddSpace(r rune) bool { return r != ' ' && unicode.Is(unicode.Zs, r) }

var (
	// libraryError is the form of the YAML library's errors, which give their line only in words.
	libraryError = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)$`)
	// The spaces that give YAML its structure are the indent, and those after a dash, a colon or a comma.
	tabInIndent       = regexp.MustCompile(`^[ -]*\t\s*[^\s#]`)
	oddSpaceInGrammar = regexp.MustCompile(`^[ -]*[^\P{Zs} ]|^[^#]*[:,] *[^\P{Zs} ]`)
)

// explainSyntax words the library's error, unless a tab or a no-break space is likely to be its cause.
func explainSyntax(data []byte, err error) error {
	if odd := findOddSpaces(data); odd != nil {
		return odd
	}
	const longest = 200
	parts := libraryError.FindStringSubmatch(err.Error())
	line, _ := strconv.Atoi(parts[1]) // some errors have no line
	cause := fmt.Errorf("%s; check the indents, brackets and quotes there", text.Excerpt(parts[2], longest))
	return remark.Line(line).Fault(remark.Unreadable, cause)
}

// findOddSpaces lists the lines that have a tab or a no-break space where YAML needs a space. It is nil for none.
func findOddSpaces(data []byte) error {
	var faults limit.Faults
	number := 0
	for line := range bytes.Lines(data) {
		number++
		switch at := remark.Line(number); {
		case tabInIndent.Match(line):
			faults.Add(at.Faultf(remark.Unreadable, "it is indented with a tab, which YAML forbids; %s", retypeSpace))
		case oddSpaceInGrammar.Match(line):
			faults.Add(at.Faultf(remark.Unreadable, "it has %s; %s", noBreakSpace, retypeSpace))
		}
	}
	return faults.Err()
}
