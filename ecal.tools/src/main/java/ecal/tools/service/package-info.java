/** The {@code ecal service} commands. */
@NullMarked
package ecal.tools.service;

import org.jspecify.annotations.NullMarked;
