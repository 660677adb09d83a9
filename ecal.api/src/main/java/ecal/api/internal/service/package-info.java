/** Servers and clients: matching, deadlines, events and counters, whatever carries the calls. */
@NullMarked
package ecal.api.internal.service;

import org.jspecify.annotations.NullMarked;
