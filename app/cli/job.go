package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/text"
)

func (a *app) jobCommands() *cobra.Command {
	c := group("job", "Follow rotations and losses, and take them a stage on", a.listJobs(), a.showJob(), a.advanceJob())
	c.Long = c.Short + ".\n\nA JOB is an ID from the list. It can be left out while only one is open."
	return c
}

const jobHeaders = "JOB|KEYS|STAGE|RADIOS DONE|NEXT"

func jobRow(j station.Job) []any {
	return []any{j.ID, text.Some(j.Old), j.Stage, jobProgress(j), j.Next()}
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
	return a.vaultCommand("advance [JOB]", "Take a job to its next stage, which each later sync then carries out", run)
}

func (a *app) printJob(j station.Job, err error) error {
	if err != nil {
		return err
	}
	return a.show(j, func() {
		a.field("Job", j.ID)
		a.field("Lost radio", j.Radio)
		a.field("Lost kit", j.Kit)
		a.field("Old keys", strings.Join(j.Old, ", "))
		a.field("New keys", strings.Join(j.New, ", "))
		a.field("Stage", j.Stage)
		a.field("Radios done", jobProgress(j))
		a.field("Left", strings.Join(j.Left, ", "))
		if len(j.CutOff) > 0 {
			a.field("Going on now", fmt.Sprintf("would cut off %s", text.Count(len(j.CutOff), "radio")))
		}
		a.bullets("waiting", j.Waiting)
		a.field("Next", j.Next())
	})
}
