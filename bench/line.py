"""A pseudo-terminal paced at a baud rate, with Modbus devices on it that answer after exactly one silence.

Arguments: the link to create, the baud rate, the dead units (comma-separated), and "exact" to spin for the last
fraction of each wait. Each line on standard input asks for a report as JSON, and starts a new one.
"""
import json
import os
import select
import struct
import sys
import time
import tty

link, baud, dead, mode = sys.argv[1], int(sys.argv[2]), sys.argv[3].split(","), sys.argv[4]
CHARACTER = 11 / baud
SILENCE = 0.00175 if baud > 19200 else 3.5 * CHARACTER
SPIN = 0.0003 if mode == "exact" else 0
REQUEST_BYTES = 8


def with_crc(frame):
    crc = 0xFFFF
    for byte in frame:
        crc ^= byte
        for _ in range(8):
            crc = (crc >> 1) ^ 0xA001 if crc & 1 else crc >> 1
    return frame + struct.pack("<H", crc)


def new_report():
    return {"start": time.monotonic(), "exchanges": 0, "limit": 0, "insideSilence": 0, "coils": {}}


master, slave = os.openpty()
tty.setraw(slave)
os.symlink(os.ttyname(slave), link)
print("ready")
report, pending, line_free_at = new_report(), b"", 0
while True:
    readable = select.select([master, sys.stdin], [], [])[0]
    now = time.monotonic()
    if sys.stdin in readable:
        if not sys.stdin.readline():
            break
        print(json.dumps({**report, "seconds": now - report["start"]}))
        report = new_report()
        continue
    pending += os.read(master, 256)
    while len(pending) >= REQUEST_BYTES:
        request, pending = pending[:REQUEST_BYTES], pending[REQUEST_BYTES:]
        unit, function, address, quantity = struct.unpack(">BBHH", request[:6])
        report["insideSilence"] += now < line_free_at + SILENCE
        line_free_at = max(now, line_free_at) + REQUEST_BYTES * CHARACTER
        if function == 5:
            report["coils"][address] = now * 1000
        if str(unit) in dead or with_crc(request[:6]) != request:
            continue
        reply = request if function == 5 else with_crc(bytes([unit, function, 2 * quantity]) + bytes([0, unit]) * quantity)
        # The whole reply is handed over when its last byte would have arrived.
        line_free_at += SILENCE + len(reply) * CHARACTER
        time.sleep(max(0, line_free_at - SPIN - time.monotonic()))
        while time.monotonic() < line_free_at:
            pass
        line_free_at = time.monotonic()
        os.write(master, reply)
        report["exchanges"] += 1
        report["limit"] += (REQUEST_BYTES + len(reply)) * CHARACTER + 2 * SILENCE
