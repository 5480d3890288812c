package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/column"
)

// tableFlags are the officer's decisions about a table, which every import takes.
type tableFlags struct {
	kind      station.FileKind
	decisions station.TableDecisions
	// use and saveAs name saved mappings.
	use, saveAs string
}

func (f *tableFlags) add(c *cobra.Command) {
	parser[column.Choice]{kind: "HEADER=MEANING", parse: column.ParseChoice}.repeated(c, &f.decisions.Columns, "column",
		"say what a column, given by its header or number, means; ignore is a meaning; may be repeated")
	parser[column.Reply]{kind: "ROW=ANSWER", parse: column.ParseRowReply}.repeated(c, &f.decisions.Rows, "row",
		"answer a question about a row, a heading, or the struck or hidden rows; may be repeated")
	if f.kind != station.ChannelTable {
		parser[column.Reply]{kind: "STATUS=ANSWER", parse: column.ParseStatusReply}.repeated(c, &f.decisions.Statuses,
			"status", "say what a status in the file means; ignore leaves its rows out; may be repeated")
	}
	c.Flags().StringArrayVar(&f.decisions.Sheets, "sheet", nil,
		"read the workbook's sheet of this `NAME` or number; may be repeated")
	c.Flags().BoolVar(&f.decisions.AllSheets, "all-sheets", false, "read every sheet that holds such a list")
	c.MarkFlagsMutuallyExclusive("sheet", "all-sheets")
	c.Flags().StringVar(&f.use, "mapping", "", "use the decisions that were saved under this `NAME`")
	parser[string]{kind: "NAME", parse: parseMappingName}.flag(c, &f.saveAs, "save-mapping",
		"save these decisions, to be offered for any file with the same headers")
}

func parseMappingName(name string) (string, error) { return name, column.CheckMappingName(name) }

func (a *app) mappings() station.SavedMappings { return station.MappingsBeside(a.vaultPath()) }

// decide returns the flags' decisions, with those of the saved mapping that they name or that the officer accepts.
func (a *app) decide(f tableFlags, data []byte) (station.TableDecisions, error) {
	if f.use != "" {
		saved, err := a.mappings().Named(f.use)
		return saved.Under(data, f.decisions), err
	}
	saved, found, err := a.mappings().For(data)
	switch {
	case err != nil:
		a.note(fmt.Sprint("no saved mapping can be offered: ", wording.Explain(err)))
	case !found:
	case !a.yes && !a.interactive():
		a.note(fmt.Sprintf("the mapping %q was saved for a file with these headers; use it with --mapping", saved.Name))
	case a.confirm(station.Question{Action: fmt.Sprintf("Use the saved mapping %q", saved.Name), Details: saved.Words()}):
		return saved.Under(data, f.decisions), nil
	}
	return f.decisions, nil
}

// saveMapping is called once an import, or its dry run, has succeeded.
func (a *app) saveMapping(f tableFlags, data []byte, decisions station.TableDecisions) error {
	if f.saveAs == "" {
		return nil
	}
	if err := a.mappings().Save(f.saveAs, data, station.TableRequest(f.kind, decisions)); err != nil {
		return fmt.Errorf("the mapping was not saved: %w", err)
	}
	a.note(fmt.Sprintf("saved the mapping %q", f.saveAs))
	return nil
}

func (a *app) mappingCommands() *cobra.Command {
	list := a.command("list", "List the saved mappings", func([]string) error {
		all, err := a.mappings().List()
		return showTable(&a.console, all, err, "MAPPING|HEADERS|DECISIONS", func(s column.Saved) []any {
			return []any{s.Name, strings.Join(s.Headers, ", "), strings.Join(s.Words(), "; ")}
		})
	})
	remove := a.command("remove NAME", "Forget a saved mapping", func(args []string) error {
		return a.done(a.mappings().Remove(args[0]), "Removed the mapping %q.", args[0])
	})
	return group("mapping", "Keep the decisions that imports have saved about tables", list, remove)
}
