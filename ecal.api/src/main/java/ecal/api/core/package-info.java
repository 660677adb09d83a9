/** The words that every other part of the API shares: identities, data types, layers and errors. */
@NullMarked
package ecal.api.core;

import org.jspecify.annotations.NullMarked;
