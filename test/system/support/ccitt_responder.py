"""A BVCM-MIF-02 stand-in that shares no code with the package: its CRC is Python's own. Prints what it gets."""
import binascii
import os
import re
import sys
import time
import tty

PAIRS = {b"\x02": b"\x7d\xe2", b"\x03": b"\x7d\xe3", b"\x7d": b"\x7d\x5d"}
SINGLES = {pair: single for single, pair in PAIRS.items()}

port = os.open(sys.argv[1], os.O_RDWR | os.O_NOCTTY)
tty.setraw(port)


def send(datagram):
    body = b"\x20\x00" + datagram
    body += binascii.crc_hqx(body, 0xFFFF).to_bytes(2, "big")
    frame = b"\x02" + re.sub(b"[\x02\x03\x7d]", lambda match: PAIRS[match[0]], body) + b"\x03"
    while frame:
        frame = frame[os.write(port, frame[:64]):]


def serve(datagram):
    print("got", datagram[:8].hex())
    command = datagram[0]
    if command == 0x00:
        send(b"\x00V\x02\x03}")
    elif command == 0x62:
        send(b"\x11\x05")
    elif command == 0x58:
        send(b"\xee")
        send(b"\x44\x99")
    elif command == 0x63:
        time.sleep(0.75)
        send(b"\x11" + datagram[1:])
    elif command != 0xFF:
        send(datagram)


print("ready")
pending = b""
while True:
    pending += os.read(port, 8192)
    while b"\x03" in pending:
        frame, pending = pending.split(b"\x03", 1)
        body = re.sub(rb"\x7d[\xe2\xe3\x5d]", lambda match: SINGLES[match[0]], frame.rpartition(b"\x02")[2])
        if body[:2] == b"\x00\x20" and binascii.crc_hqx(body[:-2], 0xFFFF) == int.from_bytes(body[-2:], "big"):
            serve(body[2:-2])
