/** Acknowledgements each way, the round trip, and loss detection (RFC 9000, 13 and RFC 9002). */
package dev.punctual.internal.engine.recovery;
