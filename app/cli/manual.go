package cli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
	"github.com/spf13/pflag"

	"keywright/internal/version"
)

// manualCommand makes the command line's reference from the commands themselves.
func (a *app) manualCommand() *cobra.Command {
	var c *cobra.Command
	run := func(args []string) error {
		if len(args) == 1 {
			header := &doc.GenManHeader{Section: "1", Source: "Keywright " + version.Number, Manual: "Keywright"}
			return doc.GenManTree(c.Root(), header, args[0])
		}
		_, err := a.Write([]byte(markdownReference(c.Root())))
		return err
	}
	c = a.command("manual [MAN-FOLDER]", "Print the reference as Markdown, or write man pages", run)
	c.Hidden = true
	return c
}

const repeatedFlags = "A flag that takes a list, or that may be repeated, adds up its uses. " +
	"Any other may come again only with the same value."

// reference is a Markdown page being written.
type reference struct {
	strings.Builder
	// linkFlags are described once, and not with each command.
	linkFlags *pflag.FlagSet
}

func markdownReference(root *cobra.Command) string {
	holder := &cobra.Command{}
	new(targetFlags).add(holder, true)
	r := &reference{linkFlags: holder.Flags()}

	r.WriteString("# The command line\n")
	r.paragraph("`make docs` makes this page from kwctl's own help.")
	r.paragraph(root.Long)
	r.paragraph(repeatedFlags)
	r.paragraph("Every command takes:")
	r.block(root.PersistentFlags().FlagUsages())
	r.paragraph("A command shown with `--port P` also takes:")
	r.block(r.linkFlags.FlagUsages())
	for _, child := range root.Commands() {
		if child.IsAvailableCommand() && child.Name() != "completion" {
			r.describe(child, "##")
		}
	}
	return r.String()
}

func (r *reference) paragraph(text string) { r.WriteString("\n" + text + "\n") }

func (r *reference) block(parts ...string) {
	parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
	text := strings.Trim(strings.Join(parts, "\n\n"), "\n")
	if text != "" {
		r.paragraph("```text\n" + text + "\n```")
	}
}

func (r *reference) isLinkFlag(f *pflag.Flag) bool {
	common := r.linkFlags.Lookup(f.Name)
	return common != nil && common.Usage == f.Usage
}

func (r *reference) describe(c *cobra.Command, level string) {
	heading := level + " " + c.Parent().CommandPath() + " " + c.Use
	own := pflag.NewFlagSet("", pflag.ContinueOnError)
	c.LocalNonPersistentFlags().VisitAll(func(f *pflag.Flag) {
		if !r.isLinkFlag(f) {
			own.AddFlag(f)
		} else if f.Name == "port" {
			heading += " --port P"
		}
	})
	summary, more, _ := strings.Cut(cmp.Or(c.Long, c.Short+"."), "\n\n")
	r.paragraph(heading)
	r.paragraph(summary)
	r.block(more, c.Example, own.FlagUsages())
	for _, child := range c.Commands() {
		r.describe(child, level+"#")
	}
}
