/** Helpers that the other packages share. Not part of the API: anything here may change in any release. */
package biofmu.internal;
