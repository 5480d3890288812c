package testkit

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// PDFPages returns each page's text as Poppler reads it, with one space between
// words. It fails the test if Poppler complains, and skips it without Poppler.
func PDFPages(t testing.TB, pdf []byte) (pages []string) {
	t.Helper()
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("install poppler-utils to run this test")
	}
	path := filepath.Join(t.TempDir(), "read.pdf")
	OK(t, os.WriteFile(path, pdf, 0o600))
	var complaints strings.Builder
	cmd := exec.Command("pdftotext", "-layout", "-enc", "UTF-8", path, "-")
	cmd.Stderr = &complaints
	all := string(Must(cmd.Output())(t))
	Equal(t, "", complaints.String())
	for page := range strings.SplitSeq(strings.TrimSuffix(all, "\f"), "\f") {
		pages = append(pages, strings.Join(strings.Fields(page), " "))
	}
	return pages
}

// Mentions fails the test unless some text has every phrase.
func Mentions(t testing.TB, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q is not in:\n%s", phrase, text)
		}
	}
}
