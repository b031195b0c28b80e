package engine

import (
	"fmt"
	"math"
	"runtime/debug"

	"github.com/dustin/go-humanize"
	"github.com/pbnjay/memory"
)

// smallRequest is the size below which asking the system costs more than it saves.
const smallRequest = 16 << 20

// MemoryError reports a request that cannot fit in memory.
type MemoryError struct {
	// Needed and Available are in bytes.
	Needed, Available float64
	// Limit names what sets Available, such as "the container's limit".
	Limit string
}

// Error gives both amounts.
func (e *MemoryError) Error() string {
	return fmt.Sprintf("needs %s of memory, but %s leaves %s",
		humanize.SIWithDigits(e.Needed, 1, "B"), e.Limit, humanize.SIWithDigits(e.Available, 1, "B"))
}

// CheckMemory returns a [*MemoryError] if this process cannot take that many
// more bytes, under the limits of the machine and of its container. The amount
// is a float64 so that a product of sizes cannot overflow.
func CheckMemory(bytes float64) error {
	if bytes < smallRequest {
		return nil
	}
	if bytes > tightest().bytes {
		debug.FreeOSMemory() // dead vectors may be in the way
		if room := tightest(); bytes > room.bytes {
			return &MemoryError{Needed: bytes, Available: max(room.bytes, 0), Limit: room.limit}
		}
	}
	return nil
}

// room is the memory that one limit leaves.
type room struct {
	bytes float64
	limit string
}

func tightest() room {
	least := room{math.MaxInt, "the address space"}
	rooms := systemRooms()
	if total := memory.TotalMemory(); total > 0 {
		rooms = append(rooms, room{float64(total), "this machine"})
	}
	for _, r := range rooms {
		if r.bytes < least.bytes {
			least = r
		}
	}
	return least
}
