package help

import (
	"go/scanner"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"keywright/docs"
	. "keywright/internal/testkit"
)

var (
	pageInTable = regexp.MustCompile(`(?m)^\| \[.*\]\(docs/(.*\.md)\)`)
	linkTarget  = regexp.MustCompile(`\]\(([^):]*)\)`)
	boldWords   = regexp.MustCompile(`\*\*([^*]+)\*\*`)
)

func groupsIn(source []byte, pattern *regexp.Regexp) []string {
	var groups []string
	for _, match := range pattern.FindAllSubmatch(source, -1) {
		groups = append(groups, strings.Join(strings.Fields(string(match[1])), " "))
	}
	return groups
}

func TestEveryPageIsListedAsInTheREADME(t *testing.T) {
	readme := Must(os.ReadFile(filepath.Join(Root(), "README.md")))(t)
	Equal(t, pages, groupsIn(readme, pageInTable))
	Equal(t, Must(fs.Glob(docs.Pages, "*.md"))(t), slices.Sorted(slices.Values(pages)))
}

func TestEveryLinkLeadsSomewhere(t *testing.T) {
	places := map[string]bool{}
	for _, s := range readSections(true) {
		places[filepath.Join("docs", s.place)] = true
	}
	files := []string{"README.md", "CHANGELOG.md"}
	for _, name := range pages {
		files = append(files, filepath.Join("docs", name))
	}
	for _, file := range files {
		for _, target := range groupsIn(Must(os.ReadFile(filepath.Join(Root(), file)))(t), linkTarget) {
			place := filepath.Join(filepath.Dir(file), target)
			if strings.HasPrefix(target, "#") {
				place = file + target
			}
			if _, err := os.Stat(filepath.Join(Root(), place)); err != nil && !places[place] {
				t.Errorf("%s links to %s", file, target)
			}
		}
	}
}

// Bold type is for the window's labels, and for sentences and lead-ins, which end in a stop or a colon.
func TestEveryBoldLabelIsInTheWindow(t *testing.T) {
	labels := windowStrings(t)
	for _, name := range pages {
		for _, words := range groupsIn(sourceOf(name), boldWords) {
			if !strings.HasSuffix(words, ".") && !strings.HasSuffix(words, ":") && !labels[words] {
				t.Errorf("%s names %q, which is no string in app/gui", name, words)
			}
		}
	}
}

// windowStrings leaves off a closing ellipsis, as the manual does.
func windowStrings(t *testing.T) map[string]bool {
	found := map[string]bool{}
	OK(t, filepath.WalkDir(filepath.Join(Root(), "app", "gui"), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		source := Must(os.ReadFile(path))(t)
		var tokens scanner.Scanner
		tokens.Init(token.NewFileSet().AddFile(path, -1, len(source)), source, nil, 0)
		for _, kind, literal := tokens.Scan(); kind != token.EOF; _, kind, literal = tokens.Scan() {
			if kind == token.STRING {
				found[strings.TrimSuffix(Must(strconv.Unquote(literal))(t), "…")] = true
			}
		}
		return nil
	}))
	return found
}

func TestASearchPutsTheRightSectionFirst(t *testing.T) {
	sections := readSections(false)
	for typed, want := range map[string]string{
		"rsi":            "glossary.md#rsi",
		"CKR":            "glossary.md#slnckr",
		"rotating":       "guide-rotate.md",
		"lost radio":     "guide-missing-radio.md#if-it-is-lost-or-stolen",
		"dialout":        "cables.md#what-you-need",
		"Tait xylophone": "cables.md#what-you-need",
	} {
		if hits := search(sections, typed); len(hits) == 0 || !strings.HasPrefix(hits[0].place, want) {
			t.Errorf("%q does not find %s first, among %d sections", typed, want, len(hits))
		}
	}
	for _, typed := range []string{"", " ?", "xylophone", "ersion"} {
		Equal(t, 0, len(search(sections, typed)))
	}
}

func TestAnExcerptEndsAfterAWholeWord(t *testing.T) {
	Equal(t, "it will stop…", abridge("it will stop hearing", 16))
	Equal(t, "it will stop", abridge("it will stop", 16))
}
