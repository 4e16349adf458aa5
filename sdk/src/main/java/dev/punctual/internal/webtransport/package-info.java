/**
 * WebTransport over HTTP/3, draft 02, as a server: one session on a connection, and one block on
 * each of its unidirectional streams. Like the engine, it has no thread, socket or clock.
 */
package dev.punctual.internal.webtransport;
