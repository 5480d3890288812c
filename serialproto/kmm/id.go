package kmm

import "fmt"

// ID says what kind of message a KMM is.
type ID uint8

// The messages that Keywright speaks. ForwardID is its own.
const (
	CapabilitiesID       ID = 0x01
	CapabilitiesReplyID  ID = 0x02
	ChangeRSIID          ID = 0x03
	ChangeRSIReplyID     ID = 0x04
	ChangeoverID         ID = 0x05
	ChangeoverReplyID    ID = 0x06
	DeleteKeyID          ID = 0x08
	DeleteKeyReplyID     ID = 0x09
	DeleteKeysetID       ID = 0x0A
	DeleteKeysetReplyID  ID = 0x0B
	HelloID              ID = 0x0C
	InventoryID          ID = 0x0D
	InventoryReplyID     ID = 0x0E
	KeyAssignmentID      ID = 0x0F
	KeyAssignmentReplyID ID = 0x10
	ModifyKeyID          ID = 0x13
	NameKeysetID         ID = 0x14
	NameKeysetReplyID    ID = 0x15
	RefusalID            ID = 0x16
	RekeyAckID           ID = 0x1D
	RekeyID              ID = 0x1E
	WarmStartID          ID = 0x20
	ZeroizeID            ID = 0x21
	ZeroizeReplyID       ID = 0x22
	UnableToDecryptID    ID = 0x27
	LoadAuthKeyID        ID = 0x28
	AuthKeyLoadedID      ID = 0x29
	DeleteAuthKeyID      ID = 0x2A
	AuthKeyDeletedID     ID = 0x2B
	SessionControlID     ID = 0x31
	ForwardID            ID = 0xF0
	LoadConfigReplyID    ID = 0xFC
	LoadConfigID         ID = 0xFD
)

var commands = map[ID]struct {
	name  string
	reply ID
}{
	CapabilitiesID:    {name: "capabilities", reply: CapabilitiesReplyID},
	ChangeRSIID:       {name: "change RSI", reply: ChangeRSIReplyID},
	ChangeoverID:      {name: "changeover", reply: ChangeoverReplyID},
	DeleteKeyID:       {name: "delete key", reply: DeleteKeyReplyID},
	DeleteKeysetID:    {name: "delete keyset", reply: DeleteKeysetReplyID},
	HelloID:           {name: "hello", reply: HelloID},
	InventoryID:       {name: "inventory", reply: InventoryReplyID},
	KeyAssignmentID:   {name: "key assignment", reply: KeyAssignmentReplyID},
	ModifyKeyID:       {name: "modify key", reply: RekeyAckID},
	NameKeysetID:      {name: "keyset attributes", reply: NameKeysetReplyID},
	RefusalID:         {name: "refusal"},
	RekeyAckID:        {name: "key acknowledgment"},
	RekeyID:           {name: "rekey", reply: RekeyAckID},
	WarmStartID:       {name: "warm start", reply: RekeyAckID},
	ZeroizeID:         {name: "zeroize", reply: ZeroizeReplyID},
	UnableToDecryptID: {name: "unable to decrypt"},
	LoadAuthKeyID:     {name: "load authentication key", reply: AuthKeyLoadedID},
	DeleteAuthKeyID:   {name: "delete authentication key", reply: AuthKeyDeletedID},
	SessionControlID:  {name: "session control", reply: SessionControlID},
	ForwardID:         {name: "forwarded rekey", reply: ForwardID},
	LoadConfigID:      {name: "load config", reply: LoadConfigReplyID},
}

// Reply is the ID that answers a command.
func (id ID) Reply() ID { return commands[id].reply }

func (id ID) String() string {
	if command, ok := commands[id]; ok {
		return command.name
	}
	for _, command := range commands {
		if command.reply == id && id != 0 {
			return command.name + " reply"
		}
	}
	return fmt.Sprintf("message %02X", uint8(id))
}

// Status is a radio's result for a command, or for one key in it.
type Status uint8

// The statuses of TIA-102.AACD.
const (
	Done             Status = 0x00
	NotDone          Status = 0x01
	NoSuchItem       Status = 0x02
	BadMessageID     Status = 0x03
	BadMAC           Status = 0x04
	OutOfMemory      Status = 0x05
	CannotDecrypt    Status = 0x06
	BadMessageNumber Status = 0x07
	BadKeyID         Status = 0x08
	BadAlgorithm     Status = 0x09
	BadManufacturer  Status = 0x0A
	ModuleFailure    Status = 0x0B
	ZeroMI           Status = 0x0C
	KeyErased        Status = 0x0D
	BadSystem        Status = 0x0E
	BadUnit          Status = 0x0F
)

var statuses = map[Status]string{
	Done:             "done",
	NotDone:          "the radio declined; check the key's keyset and SLN, the radio's login and its fill port policy",
	NoSuchItem:       "the radio has no such item; list its inventory to see what it holds",
	BadMessageID:     "the radio does not support this request",
	BadMAC:           "the radio could not authenticate the message; set up its rekeying again by cable",
	OutOfMemory:      "the radio has no room (out of memory); erase keys that it does not need",
	CannotDecrypt:    "the radio lacks the KEK, or has other bytes under its ID; load the KEK first",
	BadMessageNumber: "the message is a repeat, or too far ahead of the last that the radio took; build it again",
	BadKeyID:         "the radio does not accept this key ID; choose another",
	BadAlgorithm:     "the radio lacks this algorithm; leave the key out, or have the option added",
	BadManufacturer:  "the radio does not accept this maker's messages; try the other UDP variant",
	ModuleFailure:    "the radio's crypto module failed; switch it off and on, and have it serviced if that recurs",
	ZeroMI:           "the message indicator was all zero; build the message again",
	KeyErased:        "the radio had already erased this key",
	BadSystem:        "the radio has no SUID of this WACN and system; list its SUIDs",
	BadUnit:          "the radio has another Radio ID on this system; list its SUIDs",
}

// String gives the cause in plain words, and what to do about it.
func (s Status) String() string {
	if text, ok := statuses[s]; ok {
		return text
	}
	return fmt.Sprintf("the radio gave status %02X, which has no public meaning; see its manual", uint8(s))
}
