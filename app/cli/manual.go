package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
	"github.com/spf13/pflag"

	"keywright/internal/version"
)

// manualCommand makes the command line's reference from the commands themselves.
func (a *app) manualCommand() *cobra.Command {
	var c *cobra.Command
	c = a.command("manual [MAN-FOLDER]", "Print the reference as Markdown, or write man pages", func(args []string) error {
		root := c.Root()
		if len(args) == 1 {
			return doc.GenManTree(root, &doc.GenManHeader{Section: "1", Source: "Keywright " + version.Number, Manual: "Keywright"}, args[0])
		}
		var out strings.Builder
		fmt.Fprintf(&out, "# The command line\n\n`make docs` makes this page from kwctl's own help.\n\n%s\n\nEvery command takes:\n\n```text\n%s```\n",
			root.Long, root.PersistentFlags().FlagUsages())
		linkFlags := &cobra.Command{}
		new(targetFlags).add(linkFlags, true)
		fmt.Fprintf(&out, "\nA command shown with `--port P` also takes:\n\n```text\n%s```\n", linkFlags.Flags().FlagUsages())
		for _, child := range root.Commands() {
			if child.IsAvailableCommand() && child.Name() != "completion" {
				describeCommand(&out, child, "##", linkFlags)
			}
		}
		_, err := a.Write([]byte(out.String()))
		return err
	})
	c.Hidden = true
	return c
}

func describeCommand(out *strings.Builder, c *cobra.Command, level string, linkFlags *cobra.Command) {
	own, heading := pflag.NewFlagSet("", pflag.ContinueOnError), c.Parent().CommandPath()+" "+c.Use
	c.LocalNonPersistentFlags().VisitAll(func(f *pflag.Flag) {
		if common := linkFlags.Flags().Lookup(f.Name); common == nil || common.Usage != f.Usage {
			own.AddFlag(f)
		} else if f.Name == "port" {
			heading += " --port P"
		}
	})
	summary, more, _ := strings.Cut(cmp.Or(c.Long, c.Short+"."), "\n\n")
	fmt.Fprintf(out, "\n%s %s\n\n%s\n", level, heading, summary)
	if block := strings.Trim(strings.Join([]string{more, c.Example, own.FlagUsages()}, "\n\n"), "\n"); block != "" {
		fmt.Fprintf(out, "\n```text\n%s\n```\n", block)
	}
	for _, child := range c.Commands() {
		describeCommand(out, child, level+"#", linkFlags)
	}
}
