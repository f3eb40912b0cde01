const { once } = require('node:events');
const net = require('node:net');

/** A TCP server on this computer. `answer` gets each request and its socket, and may give the reply. */
async function startGateway(answer) {
  const gateway = { requests: [], sockets: new Set(), connections: 0 };
  const server = net.createServer((socket) => {
    gateway.connections++;
    gateway.sockets.add(socket);
    socket.on('close', () => gateway.sockets.delete(socket)).on('error', () => undefined);
    socket.on('data', (request) => {
      gateway.requests.push(request);
      const reply = answer(request, socket);
      if (reply) socket.write(reply);
    });
  });
  gateway.boot = () => once(server.listen(gateway.port ?? 0, '127.0.0.1'), 'listening');
  gateway.stop = () => {
    for (const socket of gateway.sockets) socket.destroy();
    return new Promise((resolve) => server.close(resolve));
  };
  await gateway.boot();
  gateway.port = server.address().port;
  return gateway;
}

module.exports = { startGateway };
