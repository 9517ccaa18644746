"""`client.py SOCKET PROGRAM ARGUMENT...` has server.cc run the program, and ends as that does."""

import os
import socket
import sys

address, *arguments = sys.argv[1:]
environment = [f"{name}={value}" for name, value in os.environ.items()]
words = [os.getcwd(), str(len(arguments)), *arguments, *environment]
with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as server:
    server.connect(address)
    socket.send_fds(server, [b"".join(os.fsencode(word) + b"\0" for word in words)], [0, 1, 2])
    answer = server.recv(4)
if not answer:
    sys.exit("The server gave no status.")
status = os.waitstatus_to_exitcode(int.from_bytes(answer, sys.byteorder))
sys.exit(status if status >= 0 else 128 - status)
