package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/files"
	"keywright/internal/text"
)

func (a *app) jobCommands() *cobra.Command {
	c := group("job", "Follow rotations and losses, and advance them",
		a.listJobs(), a.showJob(), a.advanceJob(), a.closeJob(), a.callOffJob(), a.setJobDue(), a.tickJob(), a.jobNotice())
	c.Long = c.Short + ".\n\nA JOB is an ID from the list. It can be left out while only one is open."
	return c
}

const jobHeaders = "JOB|KEYS|STAGE|RADIOS DONE|NEXT|METHOD|DUE"

func jobRow(j station.Job) []any {
	return []any{j.ID, text.Some(j.OldLabels), j.Stage, jobProgress(j), j.Next(), j.Method, j.DueWords()}
}

func jobProgress(j station.Job) string {
	return fmt.Sprintf("%d of %d", j.Radios-len(j.Left), j.Radios)
}

func (a *app) listJobs() *cobra.Command {
	var all bool
	run := func(s *station.Station, _ []string) error {
		jobs, err := s.Jobs()
		if !all {
			jobs = slices.DeleteFunc(jobs, func(j station.Job) bool { return j.Stage == station.JobDone })
		}
		return showTable(&a.console, jobs, err, jobHeaders, jobRow)
	}
	c := a.vaultCommand("list", "List the open jobs", run)
	c.Flags().BoolVar(&all, "all", false, "list those that are done too")
	return c
}

func (a *app) showJob() *cobra.Command {
	run := func(s *station.Station, args []string) error { return a.printJob(s.Job(strings.Join(args, ""))) }
	return a.vaultCommand("show [JOB]", "Show a job's stage, who is left, and who would be cut off", run)
}

func (a *app) advanceJob() *cobra.Command {
	run := func(s *station.Station, args []string) error {
		return a.printJob(s.AdvanceJob(a.officer(), strings.Join(args, "")))
	}
	return a.vaultCommand("advance [JOB]", "Take a job to its next stage, which keying each radio then carries out", run)
}

func (a *app) closeJob() *cobra.Command {
	var exceptions *[]string
	run := func(s *station.Station, args []string) error {
		return a.printJob(s.CloseJob(a.officer(), strings.Join(args, ""), *cmp.Or(exceptions, new([]string))))
	}
	c := a.vaultCommand("close [JOB]", "End a job and destroy its old keys, though it has not reached every radio", run)
	listFlag(c, &exceptions, "except", "the radios that it has not reached, which catch up at their next visit")
	return c
}

func (a *app) callOffJob() *cobra.Command {
	run := func(s *station.Station, args []string) error {
		return a.printJob(s.CallOffJob(a.officer(), strings.Join(args, "")))
	}
	return a.vaultCommand("call-off [JOB]", "End a rotation before its changeover, and stay on the old keys", run)
}

func (a *app) setJobDue() *cobra.Command {
	var due time.Time
	run := func(s *station.Station, args []string) error {
		return a.printJob(s.SetJobDue(strings.Join(args, ""), due))
	}
	c := a.vaultCommand("due [JOB]", "Change the day by which a job should be done", run)
	dateFlag.flag(c, &due, "on", "the day")
	return require(c, "on")
}

func (a *app) tickJob() *cobra.Command {
	var item string
	var at time.Time
	run := func(s *station.Station, args []string) error {
		return a.printJob(s.TickJob(strings.Join(args, ""), item, at))
	}
	c := a.vaultCommand("tick [JOB]", "Note that an item of a loss's checklist is done", run)
	c.Flags().StringVar(&item, "item", "", "the `ITEM`: inhibit, consoles, or the name of an agency that was to be told")
	momentFlag.flag(c, &at, "on", "when it was done (default: now)")
	return require(c, "item")
}

func (a *app) jobNotice() *cobra.Command {
	var out string
	run := func(s *station.Station, args []string) error {
		if err := a.checkOutput(out, false); err != nil {
			return err
		}
		write := func(w io.Writer) error { return s.WriteNotice(w, strings.Join(args, "")) }
		return a.done(files.WriteFrom(out, write), "Wrote %s.", out)
	}
	c := a.vaultCommand("notice [JOB]", "Write the page that tells users when to change over, for a job by date", run)
	c.Flags().StringVar(&out, "out", "", "the PDF `FILE` to write")
	return require(c, "out")
}

func (a *app) printJob(j station.Job, err error) error {
	if err != nil {
		return err
	}
	return a.show(j, func() {
		a.field("Job", j.ID)
		a.field("Lost radio", j.Radio)
		a.field("Lost kit", j.Kit)
		a.field("Old keys", strings.Join(j.OldLabels, ", "))
		a.field("New keys", strings.Join(j.NewLabels, ", "))
		a.field("Kept in use", strings.Join(j.Kept, ", "))
		a.field("Method", fmt.Sprintf("%s, with %s to each radio", j.Method, text.Count(j.Visits, "visit")))
		if !j.On.IsZero() {
			a.field("Users change", fmt.Sprintf("to keyset %d, on %s", j.Choose, station.Moment(j.On)))
		}
		a.field("Due", j.DueWords())
		if j.CalledOff {
			a.field("Called off", "yes")
		}
		a.field("Stage", j.Stage)
		a.field("Radios done", jobProgress(j))
		a.field("Left", strings.Join(j.Left, ", "))
		if len(j.CutOff) > 0 {
			a.field("Advancing now", fmt.Sprintf("would cut off %s", text.Count(len(j.CutOff), "radio")))
		}
		a.field("Only declared", strings.Join(j.Declared, ", "))
		a.printHeard(j)
		a.field("In repair", strings.Join(j.InRepair, ", "))
		a.field("Missing", strings.Join(j.Missing, ", "))
		a.field("Exceptions", strings.Join(j.Exceptions, ", "))
		for _, remark := range j.Remarks() {
			a.field("Note", remark.Text)
		}
		for _, item := range j.Checklist {
			a.field("Checklist", fmt.Sprintf("%s: %s", item.ID, item.Words()))
		}
		a.bullets("waiting", j.Waiting)
		a.field("Next", j.Next())
	})
}
