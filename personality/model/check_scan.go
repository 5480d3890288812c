package model

import "slices"

// ScanListSize is the most entries in a scan list.
const ScanListSize = 30

func (c checker) scanLists(entries map[Ref]Entry) {
	c.atMost("scan_lists", len(c.p.ScanLists), maxList)
	names := map[string]bool{}
	for i, list := range c.p.ScanLists {
		c := c.at(Path("").Item("scan_lists", i), "scan list "+list.Name)
		c.name(list.Name, names)
		c.atMost("members", len(list.Members), ScanListSize)
		if len(list.Members) == 0 {
			c.warn("members", "add some, or remove the list", "it has no members")
		}
		var forced, unencrypted Ref
		c.members(list.Members, entries, func(field string, e Entry) {
			switch {
			case e.Unit != 0:
				c.fault(field, "remove it", "%s is an individual, and cannot be scanned", e.Ref())
			case e.ReceiveOnly:
			case e.Privacy == Forced:
				forced = e.Ref()
			case e.Voice != Private:
				unencrypted = e.Ref()
			}
		})
		if forced != "" && unencrypted != "" {
			c.warn("members", "scan them in separate lists, or make the unencrypted one receive-only",
				"a user who means to answer on %s may answer unencrypted on %s", forced, unencrypted)
		}
		if list.Priority != "" && !slices.Contains(list.Members, list.Priority) {
			c.fault("priority", "add it to the list, or choose a member", "%q is not in the list", string(list.Priority))
		}
	}
	for i, zone := range c.p.Zones {
		if zone.ScanList != "" && !names[zone.ScanList] {
			c.at(Path("").Item("zones", i), "zone "+zone.Name).
				fault("scan_list", "add it under scan_lists, or name another", "there is no scan list %q", zone.ScanList)
		}
	}
}
