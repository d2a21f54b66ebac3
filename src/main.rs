fn main() -> std::process::ExitCode {
    airsplit::run()
}
