package help

import (
	"slices"
	"strings"

	"keywright/docs"
)

// guides each give the steps of one job.
var guides = []string{
	"guide-demo.md",
	"guide-take-over.md",
	"guide-key-radios.md",
	"guide-rotate.md",
	"guide-missing-radio.md",
	"guide-repair.md",
	"guide-air.md",
	"guide-backup.md",
	"guide-program.md",
}

// pages is the whole manual, in the order of the README's tables.
var pages = slices.Concat(guides, []string{
	"glossary.md",
	"installing.md",
	"window.md",
	"command-line-tour.md",
	"cables.md",
	"keying.md",
	"keys.md",
	"importing.md",
	"personalities.md",
	"fleet.md",
	"service.md",
	"changing-keys.md",
	"audits.md",
	"air.md",
	"authentication.md",
	"officers.md",
	"kits.md",
	"backups.md",
	"security.md",
	"fips.md",
	"command-line.md",
	"rekeying.md",
	"firmware.md",
	"simulator.md",
	"board.md",
	"module.md",
	"policies.md",
	"formats.md",
	"performance.md",
	"architecture.md",
	"compatibility.md",
})

func sourceOf(name string) []byte {
	source, _ := docs.Pages.ReadFile(name) // it is compiled in
	return source
}

// titleOf gives a page's first heading, and says if it is a guide.
func titleOf(name string) string {
	firstLine, _, _ := strings.Cut(string(sourceOf(name)), "\n")
	title := strings.TrimSpace(strings.TrimPrefix(firstLine, "#"))
	if slices.Contains(guides, name) {
		return "Guide: " + title
	}
	return title
}

// readBlocks gives a page with or without its examples for a terminal. A page about the command line keeps them.
func readBlocks(name string, withCommands bool) []*block {
	blocks := parse(sourceOf(name))
	if withCommands || isAboutCommands(name) {
		return blocks
	}
	return slices.DeleteFunc(blocks, func(b *block) bool { return b.isCommands })
}

func isAboutCommands(name string) bool { return strings.HasPrefix(name, "command-line") }
