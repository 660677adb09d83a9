/** Service calls inside a node, between Java nodes, and with native eCAL. */
@NullMarked
package ecal.tests.services;

import org.jspecify.annotations.NullMarked;
