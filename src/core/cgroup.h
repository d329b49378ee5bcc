/* The limits that Linux's control groups put on this process, as containers and SLURM set them. */
#ifndef SW_CORE_CGROUP_H
#define SW_CORE_CGROUP_H

#define SW_CGROUP_MEMBERSHIP "/proc/self/cgroup"
#define SW_CGROUP_ROOT "/sys/fs/cgroup"

/* The bytes left under the limits of the cgroups, v1 or v2, that the file `membership` lists, in
 * the hierarchy mounted at `root`. File cache counts as free. */
double sw_memory_in_cgroups(const char *membership, const char *root);

/* The cores' worth of processor time that they allow, or INFINITY. */
double sw_cores_in_cgroups(const char *membership, const char *root);

/* The whole number after `key` on the first line of a file that begins with it, or `missing`. */
double sw_read_kernel_number(const char *folder, const char *name, const char *key, double missing);

#endif
