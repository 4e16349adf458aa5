/** The least of HTTP/3 (RFC 9114) and QPACK (RFC 9204) that a WebTransport server needs. */
package dev.punctual.internal.http3;
