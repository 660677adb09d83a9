/** The payload layer between the publishers and subscribers of one node. */
@NullMarked
package ecal.api.internal.inprocess;

import org.jspecify.annotations.NullMarked;
