/// It takes memory in huge pages. With the system's allocator, page faults are a quarter of a large run.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    airsplit::run()
}
