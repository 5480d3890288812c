package reporting

import (
	"fmt"
	"io"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/ops/jobs"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/report"
	"keywright/app/station/internal/rules/keyring"
	"keywright/store"
)

// WriteNotice makes the page that tells users when to change over, for a job by date. It names no key.
func WriteNotice(env base.Env, w io.Writer, id string) error {
	notice, err := records.View(env.Book, func(tx *store.Tx) (report.Notice, error) {
		job, err := jobs.Read(env, tx, id)
		if err != nil {
			return report.Notice{}, err
		}
		if job.Method != store.ByDate || job.CalledOff {
			return report.Notice{}, fmt.Errorf("users change no keyset in %s, so it has no notice; only a job by date has",
				job.ID)
		}
		agency, err := tx.Agency()
		return noticeOf(job, agency), err
	})
	if err != nil {
		return err
	}
	page, err := notice.PDF()
	if err == nil {
		_, err = w.Write(page)
	}
	return err
}

func noticeOf(job keyring.Job, agency string) report.Notice {
	on := job.On.Local()
	n := report.Notice{
		Title: "Notice to radio users: change of keys",
		Large: fmt.Sprintf("%s: choose keyset %d", keyring.Moment(job.On), job.Choose),
		Paragraphs: []string{
			fmt.Sprintf("1.  On %s at %s, open your radio's keyset menu and choose keyset %d. Do not do it earlier.",
				on.Format("Monday 2 January"), on.Format("15:04"), job.Choose),
			"2.  Make a radio check with dispatch on an encrypted channel.",
			"If you are off duty then, do both at the start of your next shift.",
			"If your radio has not been keyed for this change, has no keyset menu, shows a key failure, or you cannot " +
				"hear others, go back to the keyset that you had and call the radio shop. Do not switch to clear.",
		},
	}
	if agency != "" {
		n.Facts = append(n.Facts, report.Fact{Label: "From", Value: agency})
	}
	n.Facts = append(n.Facts, report.Fact{Label: "Reference", Value: job.ID})
	if len(job.Limited) > 0 {
		n.Paragraphs = append(n.Paragraphs, "Leave the keyset alone on these radios, and bring them to the radio shop "+
			"after that time: "+listExcepted(job.Limited)+".")
	}
	return n
}

// listExcepted keeps the notice to one page.
func listExcepted(radios []keyring.Limited) string {
	const room = 700
	var names []string
	length := 0
	for i, radio := range radios {
		if length += len(radio.Radio) + len(", "); length > room {
			return fmt.Sprintf("%s, and %d more, whose users the radio shop will tell", strings.Join(names, ", "), len(radios)-i)
		}
		names = append(names, radio.Radio)
	}
	return strings.Join(names, ", ")
}
