/** How large a packet may be. */
package dev.punctual.internal.engine.mtu;
