package devicefw_test

import (
	"bytes"
	"fmt"
	"log"

	"keywright/devicefw"
	"keywright/devicefw/flash"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

func poweredModule() *devicefw.Module {
	module, err := devicefw.New(devicefw.Hardware{Serial: "ACME-0001", Flash: flash.NewMemory(devicefw.FlashPages)})
	if err == nil {
		err = module.PowerUp()
	}
	if err != nil {
		log.Fatal(err)
	}
	return module
}

// A host stores a key, and sends a message under it until the key is gone.
func Example() {
	module := poweredModule()
	defer module.Shutdown()
	err := module.Keys().Set(devicefw.Key{
		KeyInfo:  p25.KeyInfo{SLN: 1, KeyID: 4097, Algorithm: p25.AES256},
		Material: p25.NewSecret(bytes.Repeat([]byte("example!"), 4)),
	})
	if err != nil {
		log.Fatal(err)
	}

	sealed, _ := module.Encrypt(devicefw.ShortMessage, devicefw.KeyChoice{SLN: 1}, []byte("On scene"))
	opened, _ := module.Decrypt(devicefw.ShortMessage, sealed)
	fmt.Printf("key ID %d: %s\n", sealed.Key.KeyID, opened)

	_ = module.Zeroize()
	_, err = module.Decrypt(devicefw.ShortMessage, sealed)
	fmt.Println(err)
	// Output:
	// key ID 4097: On scene
	// NO KEY
}

// A host passes on what arrives at its key fill port.
func ExampleModule_Fill() {
	module := poweredModule()
	request := kmm.Command(kmm.InventoryID, kmm.InventoryRequest{Type: kmm.ListActiveKeysets}.Append(nil))

	reply, _ := kmm.Parse(module.Fill(request.Append(nil)))
	fmt.Println(reply.ID, module.Status().State)
	module.EndFill()
	fmt.Println(module.Status().State)
	// Output:
	// inventory reply key-loading
	// operational
}

// Without a personality there is no call, and the error suits a display.
func ExampleModule_Transmit() {
	call, err := poweredModule().Transmit(devicefw.Voice)
	if err != nil {
		fmt.Println(err)
		return
	}
	defer call.Close()
	// Output: PERSDATA 500: the radio has no personality; write a personality
}
