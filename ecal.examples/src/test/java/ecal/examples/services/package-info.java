/** Service calls inside a node, between Java nodes, and with native eCAL. */
@NullMarked
package ecal.examples.services;

import org.jspecify.annotations.NullMarked;
