/** A plant paced to the wall clock behind Modbus TCP, so that a real controller can close the loop. */
package biofmu.rig;
