/** Tunnels: QUIC's datagrams as WebSocket messages over TCP, for networks that block UDP. */
package dev.punctual.internal.socket.tcp;
