package wording

import (
	"fmt"
	"time"

	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/store"
)

// KitName is such as "KQ7M2XAB (North garage)".
func KitName(k station.Kit) string {
	if k.Holder == "" {
		return string(k.ID)
	}
	return fmt.Sprintf("%s (%s)", k.ID, k.Holder)
}

// Kit says where a kit is.
func Kit(k station.Kit) ui.Mark {
	isOver := !time.Now().Before(k.Expires)
	switch {
	case k.State == store.KitOut && isOver:
		return ui.Bad.Mark("Out, and overdue")
	case k.State == store.KitOut:
		return ui.Doubtful.Mark("Out at another laptop")
	case k.State == store.KitOpen && isOver:
		return ui.Bad.Mark("Expired: return it")
	case k.State == store.KitOpen:
		return ui.Doubtful.Mark("Open here")
	case k.State == store.KitLost:
		return ui.Bad.Mark("Lost")
	}
	return ui.Good.Mark(ui.Sentence(string(k.State)))
}
